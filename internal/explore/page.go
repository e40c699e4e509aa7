package explore

import (
	"github.com/keytrail/keytrail/internal/graph"
)

// maxFacts bounds the facts on one side of an entity, since each costs a look-up in the store.
const maxFacts = 2000

// A Page is a part of the triples around a node.
type Page struct {
	// Predicate, unless it is None, keeps only the triples that have it.
	Predicate graph.NodeID
	// Offset skips that many triples of the Predicate or, if there is none, that many predicates.
	Offset int
	K      int // the most triples for each predicate; at least 1
}

// Facts are the triples of a page that have one predicate and one direction.
type Facts struct {
	Predicate graph.NodeID
	Count     int            // on all pages together
	Others    []graph.NodeID // the other ends

	inward bool
}

// Triple returns the triple between the page's node and Others[i].
func (f Facts) Triple(n graph.NodeID, i int) graph.Triple {
	if f.inward {
		return graph.Triple{S: f.Others[i], P: f.Predicate, O: n}
	}
	return graph.Triple{S: n, P: f.Predicate, O: f.Others[i]}
}

// Of cuts the same page from both sides of a node, and reports whether more predicates follow. Its cost
// follows the page, not the node's degree.
func (p Page) Of(g *graph.Graph, n graph.NodeID) (out, in []Facts, truncated bool) {
	out, moreOut := p.cut(g.Out(n), false)
	in, moreIn := p.cut(g.In(n), true)
	return out, in, moreOut || moreIn
}

func (p Page) cut(edges []graph.Edge, inward bool) (lists []Facts, truncated bool) {
	skipPredicates, skipFacts := p.Offset, 0
	if p.Predicate != graph.None {
		edges, skipPredicates, skipFacts = graph.With(edges, p.Predicate), 0, p.Offset
	}
	for predicate, run := range graph.Runs(edges) {
		if skipPredicates--; skipPredicates >= 0 {
			continue
		}
		if len(lists) == maxFacts/p.K {
			return lists, true
		}
		list := Facts{Predicate: predicate, Count: len(run), inward: inward}
		run = run[min(skipFacts, len(run)):]
		for _, e := range run[:min(p.K, len(run))] {
			list.Others = append(list.Others, e.Node())
		}
		lists = append(lists, list)
	}
	return lists, false
}
