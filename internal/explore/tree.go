package explore

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
)

// Bounds on a tree.
const (
	maxAncestors = 100  // the nearest
	maxRepeats   = 100  // rows for ancestors that have a row already
	maxChildren  = 100  // the first by label,
	maxCounted   = 5000 // of so many; no more are counted either
)

// A Branch is one row of a tree.
type Branch struct {
	Node     graph.NodeID
	Depth    int
	Children int // in the graph, whether they have rows or not; up to 5,000
}

// Tree returns a class, a property or a concept among its ancestors and children, as rows from the top
// down, and whether it leaves any out. A node with several parents has a row below each, and what is
// below it follows only the first. A node that is in no hierarchy has no rows.
func Tree(ctx context.Context, s *schema.Schema, n graph.NodeID, lang string) (rows []Branch, truncated bool) {
	t := tree{ctx: ctx, schema: s, lang: lang, below: map[graph.NodeID][]graph.NodeID{}, drawn: map[graph.NodeID]bool{}, subject: n}
	line := t.climb()
	if t.children = t.kin(n, false); len(line) == 1 && len(t.children) == 0 {
		return nil, false
	}
	hasParent := map[graph.NodeID]bool{}
	for _, children := range t.below {
		for _, child := range children {
			hasParent[child] = true
		}
	}
	for _, top := range t.byLabel(slices.DeleteFunc(slices.Clone(line), func(n graph.NodeID) bool { return hasParent[n] })) {
		t.draw(top, 0)
	}
	for _, top := range slices.Backward(line) { // a cycle has no top
		if !t.drawn[top] {
			t.draw(top, 0)
		}
	}
	return t.rows, t.truncated
}

type tree struct {
	ctx    context.Context
	schema *schema.Schema
	lang   string

	subject  graph.NodeID
	children []graph.NodeID                  // of the subject
	below    map[graph.NodeID][]graph.NodeID // for each ancestor, its children that lead to the subject

	rows      []Branch
	drawn     map[graph.NodeID]bool
	repeats   int
	truncated bool
}

// climb returns the subject and its ancestors, nearest first.
func (t *tree) climb() []graph.NodeID {
	line := []graph.NodeID{t.subject}
	for i := 0; i < len(line); i++ {
		for _, parent := range t.kin(line[i], true) {
			switch _, known := t.below[parent]; {
			case parent == t.subject:
				continue
			case !known && len(line) > maxAncestors:
				t.truncated = true
				continue
			case !known:
				line = append(line, parent)
			}
			t.below[parent] = append(t.below[parent], line[i])
		}
	}
	return line
}

func (t *tree) kin(n graph.NodeID, above bool) []graph.NodeID {
	var kin []graph.NodeID
	for other := range t.schema.Kin(n, above) {
		if len(kin) == maxCounted || t.ctx.Err() != nil {
			break
		}
		kin = append(kin, other)
	}
	slices.Sort(kin)
	return slices.Compact(kin)
}

func (t *tree) byLabel(nodes []graph.NodeID) []graph.NodeID {
	labels := make(map[graph.NodeID]string, len(nodes))
	for _, n := range nodes {
		if t.ctx.Err() != nil {
			return nil
		}
		labels[n] = strings.ToLower(t.schema.Label(n, t.lang))
	}
	g := t.schema.Graph
	slices.SortFunc(nodes, func(a, b graph.NodeID) int {
		return cmp.Or(cmp.Compare(labels[a], labels[b]), cmp.Compare(g.Term(a), g.Term(b)))
	})
	return nodes
}

func (t *tree) add(n graph.NodeID, depth int) {
	t.rows = append(t.rows, Branch{n, depth, len(t.kin(n, false))})
}

func (t *tree) draw(n graph.NodeID, depth int) {
	if t.drawn[n] {
		if t.repeats++; t.repeats <= maxRepeats {
			t.add(n, depth)
		} else {
			t.truncated = true
		}
		return
	}
	t.drawn[n] = true
	t.add(n, depth)
	for _, child := range t.byLabel(t.below[n]) {
		t.draw(child, depth+1)
	}
	if n == t.subject {
		children := t.byLabel(t.children)
		for _, child := range children[:min(len(children), maxChildren)] {
			t.add(child, depth+1)
		}
		t.truncated = t.truncated || len(children) > maxChildren
	}
}
