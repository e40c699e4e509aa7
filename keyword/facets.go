package keyword

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/keyword/internal/rank"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// template returns the key of an answer's shape, and the edges that make it up: all but those that
// only give a node a name or a class.
func (p presenter) template(a *rank.Answer) (key string, edges []graph.Triple) {
	edges = slices.DeleteFunc(a.Facts(), func(e graph.Triple) bool {
		naming := false
		for i, term := range a.Reading.Terms {
			if a.Covers[i].Triple == e && term.Kind == reading.Predicate {
				return false
			}
			naming = naming || a.Covers[i].Triple == e
		}
		return naming && !slices.Contains(a.Steps, e)
	})
	spelt := spellTemplate(edges, a.Root(), func(id graph.NodeID) string { return string(p.Paths.Graph.Term(id)) })
	return fmt.Sprintf("%012x", xxhash.Sum64String(spelt)>>16), edges
}

// spellTemplate writes the tree below n as the paper writes a template, with # for each node and with
// arrows for the direction of each edge: "# ←author– # –year→ #".
func spellTemplate(edges []graph.Triple, n graph.NodeID, name func(graph.NodeID) string) string {
	var branches []string
	for i, e := range edges {
		if e.S != n && e.O != n {
			continue
		}
		arrow := "–" + name(e.P) + "→ "
		if e.S != n {
			arrow = "←" + name(e.P) + "– "
		}
		branches = append(branches, arrow+spellTemplate(slices.Delete(slices.Clone(edges), i, i+1), schema.OtherEnd(e, n), name))
	}
	slices.Sort(branches)
	switch len(branches) {
	case 0:
		return "#"
	case 1:
		return "# " + branches[0]
	}
	return "# (" + strings.Join(branches, ", ") + ")"
}

// classes returns the classes of an answer's root.
func (p presenter) classes(a *rank.Answer) []graph.NodeID {
	root, _ := rootOf(a)
	return slices.Compact(slices.Sorted(a.View.Types(root)))
}

func (p presenter) passes(a *rank.Answer, req Request) bool {
	if key, _ := p.template(a); req.Template != "" && key != req.Template {
		return false
	}
	class := p.Paths.Graph.Lookup(rdf.Term(req.Class))
	return req.Class == "" || slices.Contains(p.classes(a), class)
}

// count counts answers by template, and by the classes of their roots.
func (p presenter) count(ctx context.Context, answers []*rank.Answer) (templates, classes []Count) {
	label := func(id graph.NodeID) string { return p.Schema.Label(id, p.lang) }
	byTemplate, byClass := tally{}, tally{}
	for _, a := range answers {
		if ctx.Err() != nil {
			break
		}
		key, edges := p.template(a)
		byTemplate.add(key, func() string { return spellTemplate(edges, a.Root(), label) })
		for _, class := range p.classes(a) {
			byClass.add(string(p.Paths.Graph.Term(class)), func() string { return label(class) })
		}
	}
	return byTemplate.sorted(), byClass.sorted()
}

type tally map[string]Count

func (t tally) add(key string, label func() string) {
	c, ok := t[key]
	if !ok {
		c = Count{Key: key, Label: label()}
	}
	c.Count++
	t[key] = c
}

func (t tally) sorted() []Count {
	return slices.SortedFunc(maps.Values(t), func(a, b Count) int {
		return cmp.Or(b.Count-a.Count, strings.Compare(a.Label, b.Label), strings.Compare(a.Key, b.Key))
	})
}
