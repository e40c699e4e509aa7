package maintain_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/maintain"
)

func build(t *testing.T, quads []rdf.Quad) *fullpath.Index {
	x, err := fullpath.Build(t.Context(), graph.FromQuads(quads, fullpath.PassThrough))
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func apply(x *fullpath.Index, e *maintain.Edit) *maintain.Result {
	draft := e.Resolve()
	return maintain.Apply(x, draft.Change(slices.Values(draft.Inserts)))
}

// rebuild keeps the ids, so that paths can be compared as they are.
func rebuild(t *testing.T, g *graph.Graph) *fullpath.Index {
	contents := g.Contents()
	contents.PassThrough = fullpath.PassThrough
	fresh, err := graph.New(t.Context(), contents)
	if err != nil {
		t.Fatal(err)
	}
	x, err := fullpath.Build(t.Context(), fresh)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func rows(x *fullpath.Index) map[graph.Path]graph.TemplateID {
	all := map[graph.Path]graph.TemplateID{}
	for p := range x.Rows() {
		all[p.Path] = p.Template
	}
	return all
}

func counts(x *fullpath.Index) map[string]int {
	all := map[string]int{}
	for template := range x.Templates.All() {
		all[fmt.Sprint(template.Predicates)] = template.Count
	}
	return all
}

func TestAMaintainedIndexEqualsARebuiltOne(t *testing.T) {
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 0))
		editor := graphtest.NewEditor(r)
		x := build(t, editor.Start())
		table := rows(x)
		for step := range 150 {
			e := &maintain.Edit{Graph: x.Graph}
			for range 1 + r.IntN(3)*r.IntN(2) {
				switch op := editor.Next(x.Graph); op.Kind {
				case graphtest.Insert:
					e.InsertEdge(op.Quad)
				case graphtest.Delete:
					e.DeleteEdge(op.Quad)
				case graphtest.ChangePredicate:
					e.UpdateEdge(op.Quad, op.To)
				case graphtest.DeleteNode:
					e.DeleteNode(op.Quad.O)
				case graphtest.RenameNode:
					e.UpdateNode(op.Quad.O, op.To)
				}
			}
			result := apply(x, e)
			x = result.Index

			for _, p := range result.Added {
				if _, there := table[p.Path]; there {
					t.Fatalf("seed %d, step %d: adds %v, which is there", seed, step, p)
				}
			}
			for _, p := range result.Removed {
				if table[p.Path] != p.Template {
					t.Fatalf("seed %d, step %d: removes %v, which is not there", seed, step, p)
				}
				delete(table, p.Path)
			}
			for _, p := range result.Added {
				table[p.Path] = p.Template
			}
			want := rebuild(t, x.Graph)
			if err := x.Graph.Differs(want.Graph); err != nil {
				t.Fatalf("seed %d, step %d: %v", seed, step, err)
			}
			if !maps.Equal(table, rows(x)) || !maps.Equal(counts(x), counts(want)) {
				t.Fatalf("seed %d, step %d: the paths or the template counts differ from a rebuild's", seed, step)
			}
		}
	}
}

func TestAnEdgeAtAHubChangesFewPaths(t *testing.T) {
	var quads []rdf.Quad
	for i := range 2000 {
		quads = append(quads, graphtest.Quads(fmt.Sprintf("in%d p hub, fan p out%[1]d, out%[1]d name 'n%[1]d'", i))...)
	}
	x := build(t, append(quads, graphtest.Quads("hub name 'Hub'")...))
	for edge, want := range map[string]int{"new p hub": 1, "hub p new": 1, "new p fan": 1, "fan p new": 1, "hub p fan": 1, "hub p out7": 2} {
		r := apply(x, &maintain.Edit{Graph: x.Graph, Inserts: graphtest.Quads(edge)})
		if len(r.Added) != want || len(r.Removed) != 0 {
			t.Errorf("%s adds %d paths and removes %d, want %d and 0", edge, len(r.Added), len(r.Removed), want)
		}
	}
}

func TestOperations(t *testing.T) {
	term := graphtest.Term
	for _, c := range []struct {
		name    string
		operate func(*maintain.Edit) bool
		want    string // "" if the operation finds nothing
	}{
		{"delete in every graph", func(e *maintain.Edit) bool { return e.DeleteEdge(graphtest.Quads("x p y")[0]) }, "y p y, y p z"},
		{"delete in one graph", func(e *maintain.Edit) bool { return e.DeleteEdge(graphtest.Quads("x p y g")[0]) }, "x p y, y p y, y p z"},
		{"delete what is not there", func(e *maintain.Edit) bool { return e.DeleteEdge(graphtest.Quads("y p z g")[0]) }, ""},
		{"update an edge", func(e *maintain.Edit) bool { return e.UpdateEdge(graphtest.Quads("x p y")[0], term("q")) }, "x q y, x q y g, y p y, y p z"},
		{"delete a node", func(e *maintain.Edit) bool { return e.DeleteNode(term("x")) }, "y p y, y p z"},
		{"a predicate is no node", func(e *maintain.Edit) bool { return e.DeleteNode(term("p")) }, ""},
		{"rename a node", func(e *maintain.Edit) bool { return e.UpdateNode(term("y"), term("w")) }, "x p w, x p w g, w p w, w p z"},
		{"merge two nodes", func(e *maintain.Edit) bool { return e.UpdateNode(term("z"), term("y")) }, "x p y, x p y g, y p y"},
	} {
		x := build(t, graphtest.Quads("x p y, x p y g, y p y, y p z"))
		e := &maintain.Edit{Graph: x.Graph}
		if found := c.operate(e); found != (c.want != "") {
			t.Errorf("%s: found = %t", c.name, found)
		} else if g := apply(x, e).Index.Graph; found {
			got, want := slices.Collect(g.Quads()), graphtest.Quads(c.want)
			if len(got) != len(want) || slices.ContainsFunc(got, func(q graph.Quad) bool { return !slices.Contains(want, g.Spell(q)) }) {
				t.Errorf("%s leaves %v, want %s", c.name, got, c.want)
			}
		}
	}
}

func TestTailPathAndForwardConcatenate(t *testing.T) {
	const pub, acceptedBy, conf, name, dexa = 1, 2, 3, 4, 5
	start, middle := graph.PathAt(pub), graph.PathAt(conf)
	head := start.Append(acceptedBy, conf)
	whole, tail := head.Append(name, dexa), middle.Append(name, dexa)
	if got := maintain.TailPath(whole, 2); got != tail {
		t.Errorf("TailPath = %v, want %v", got, tail)
	}
	if got := maintain.ForwardConcatenate([]graph.Path{middle, tail}, start, acceptedBy); !slices.Equal(got, []graph.Path{head, whole}) {
		t.Errorf("ForwardConcatenate = %v, want %v and %v", got, head, whole)
	}
}
