package join

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// A follower is what is known beforehand about a class, or a name that does not lead.
type follower struct {
	// least is what any match costs more than the name's floor. It is part of the search's floor, so that
	// no level is spent on looking for cheaper ones.
	least cost.Cost
	// values is nil if they are many. A year is one literal that thousands have: looking for each node
	// among its holders is quicker than reading each node's edges.
	values []value
	// holders are all edges that lead to a match, in a few sorted lists, or nil if there are no such lists.
	holders [][]graph.Edge
	// listed says that listHolders has run. If there are holders, they are then one list of things.
	listed bool
}

// A value is a literal that a name matches, with the edges by which one predicate leads to it.
type value struct {
	reading.Hit
	predicate graph.NodeID
	holders   []graph.Edge
}

func (s *Search) newFollower(t *reading.Term) follower {
	const few = 8
	if len(t.Hits) > 4*few || len(t.Elements) > few {
		return follower{}
	} else if t.Kind == reading.Class {
		var f follower
		for class := range t.Elements {
			f.holders = append(f.holders, s.view.Instances(class))
		}
		return f
	}
	f := follower{least: cost.Never}
	for _, h := range t.Hits {
		if s.graph.Kind(h.ID) != rdf.KindLiteral {
			text, place := s.nameCost(t, h, graph.Triple{S: h.ID, O: h.ID})
			f.least, f.holders = min(f.least, text+place), append(f.holders, []graph.Edge{graph.NewEdge(graph.None, h.ID)})
			continue
		} else if !s.view.HoldsPlainly(h.ID) {
			return follower{}
		}
		for p, run := range graph.Runs(s.graph.In(h.ID)) {
			if f.values = append(f.values, value{h, p, run}); len(f.values) > few {
				return follower{}
			}
			text, place := s.nameCost(t, h, graph.Triple{P: p, O: h.ID})
			if s.asks(s.predicates, p) {
				place = min(place, cost.Alias)
			}
			f.least, f.holders = min(f.least, text+place), append(f.holders, run)
		}
	}
	if f.least == cost.Never {
		f.least = 0
	}
	return f
}

// listHolders lists the things that have a common name, once the search has done about as much work as
// that is. From then on few nodes are searched for the name, and few of the last layer get a state.
func (s *Search) listHolders(term int) {
	const hitsPerState, holdersPerHit = 4, 4
	f, hits := &s.followers[term], s.reading.Terms[term].Hits
	if f.holders != nil || f.listed || len(hits) == 0 || len(hits) > hitsPerState*len(s.states) {
		return
	}
	f.listed = true
	things := spill.Make[graph.Edge](s.account, len(hits))[:0]
	for _, h := range hits {
		for t := range s.view.Holders(h.ID) {
			if things = spill.Append(s.account, things, graph.NewEdge(graph.None, t.S)); len(things) > holdersPerHit*len(hits) || !s.job.spend(1) {
				return
			}
		}
	}
	slices.Sort(things)
	f.holders = [][]graph.Edge{slices.Compact(things)}
}

// matchesAt yields the matches of a name that does not lead at one thing.
func (s *Search) matchesAt(n graph.NodeID, term int, yield func(reading.Hit, graph.Triple)) {
	hits, values := s.reading.Terms[term].Hits, s.followers[term].values
	if f := &s.followers[term]; f.listed && f.holders != nil {
		if _, ok := slices.BinarySearch(f.holders[0], graph.NewEdge(graph.None, n)); !ok {
			return
		}
	}
	for m := range s.view.Members(n) {
		if h, ok := reading.Find(hits, m); ok && s.graph.Kind(m) != rdf.KindLiteral {
			yield(h, graph.Triple{S: n, O: m})
		}
		for _, v := range values {
			s.job.spend(1)
			if _, ok := slices.BinarySearch(v.holders, graph.NewEdge(v.predicate, m)); ok {
				yield(v.Hit, graph.Triple{S: n, P: v.predicate, O: v.ID})
			}
		}
	}
	if values != nil {
		return
	}
	for t := range s.view.Values(n, nil) {
		if !s.job.spend(1) {
			return
		} else if h, ok := reading.Find(hits, t.O); ok && t.O != n {
			yield(h, t)
		}
	}
}
