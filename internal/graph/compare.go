package graph

import (
	"fmt"
	"slices"
)

// Differs returns the first thing that g and h answer differently, or nil. They must share their ids.
func (g *Graph) Differs(h *Graph) error {
	if g.version != h.version || g.limit != h.limit || g.nodes != h.nodes || g.triples != h.triples {
		return fmt.Errorf("version, limit, nodes and triples are %v, %d, %d and %d against %v, %d, %d and %d",
			g.version, g.limit, g.nodes, g.triples, h.version, h.limit, h.nodes, h.triples)
	}
	if !slices.Equal(g.Predicates(), h.Predicates()) || !slices.Equal(g.Graphs(), h.Graphs()) {
		return fmt.Errorf("the predicates and graphs are %v and %v against %v and %v",
			g.Predicates(), g.Graphs(), h.Predicates(), h.Graphs())
	}
	for id := range g.limit {
		var what string
		switch term := g.Term(id); {
		case term != h.Term(id), g.Kind(id) != h.Kind(id), term != "" && g.Lookup(term) != id:
			what = "term"
		case g.PassThrough(id) != h.PassThrough(id):
			what = "junction mark"
		case !slices.Equal(g.Out(id), h.Out(id)), !slices.Equal(g.In(id), h.In(id)), !slices.Equal(g.Pairs(id), h.Pairs(id)):
			what = "edges"
		case !slices.Equal(g.Named(id), h.Named(id)), !slices.Equal(g.placed.get(g.holder, id), h.placed.get(h.holder, id)):
			what = "named graphs"
		default:
			continue
		}
		return fmt.Errorf("they disagree on the %s of id %d, %.200s", what, id, h.Term(id))
	}
	return nil
}
