package join

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// pickUp covers what terms it can without leaving the state's node: by its IRI, its classes and its
// literals. It reports whether that made it pointless to go on without.
func (s *Search) pickUp(id stateID) (done bool) {
	n := s.states[id].node
	for i := range (s.all &^ s.states[id].terms &^ s.leaders).each {
		excess := cost.Never
		switch t := s.reading.Terms[i]; t.Kind {
		case reading.Name:
			excess = s.pickUpName(id, n, i)
		case reading.Class:
			excess = s.pickUpClass(id, n, i)
		case reading.Predicate:
			s.pickUpValues(id, n, i)
		}
		// With several leaders, the term may have to be left to another side.
		if excess <= cost.StopWord && s.leaders.len() <= 1 {
			return true
		}
	}
	return false
}

// pickUpName returns the least by which a match at n costs more than the name's floor.
func (s *Search) pickUpName(from stateID, n graph.NodeID, term int) cost.Cost {
	hits, least := s.reading.Terms[term].Hits, cost.Never
	if h, ok := reading.Find(hits, n); ok && s.graph.Kind(n) != rdf.KindLiteral {
		least = s.matchName(from, term, h, graph.Triple{})
	}
	if values := s.values[term]; values != nil {
		for _, v := range values {
			s.job.Work--
			if _, ok := slices.BinarySearch(v.holders, graph.NewEdge(v.predicate, n)); ok {
				least = min(least, s.matchName(from, term, v.Hit, graph.Triple{S: n, P: v.predicate, O: v.ID}))
			}
		}
		return least
	}
	for _, e := range s.graph.Out(n) {
		s.job.Work--
		if h, ok := reading.Find(hits, e.Node()); ok && s.graph.Kind(h.ID) == rdf.KindLiteral {
			least = min(least, s.matchName(from, term, h, graph.Triple{S: n, P: e.Predicate(), O: h.ID}))
		}
	}
	return least
}

// A value is a literal that a name matches, with the edges by which one predicate leads to it.
type value struct {
	reading.Hit
	predicate graph.NodeID
	holders   []graph.Edge
}

// valuesOf returns the values of a name, or nil if they are many. A year is one literal that thousands
// have: looking for each node among its holders is quicker than reading each node's edges.
func (s *Search) valuesOf(t *reading.Term) []value {
	const few = 8
	if len(t.Hits) > 4*few {
		return nil
	}
	var values []value
	for _, h := range t.Hits {
		if s.graph.Kind(h.ID) == rdf.KindLiteral {
			for p, run := range schema.Runs(s.graph.In(h.ID)) {
				if values = append(values, value{h, p, run}); len(values) > few {
					return nil
				}
			}
		}
	}
	return values
}

// matchName covers a name by a literal, or by an IRI if t is zero, and returns what that costs more
// than the name's floor. It starts a state if from is 0.
func (s *Search) matchName(from stateID, term int, h reading.Hit, t graph.Triple) cost.Cost {
	s.job.Work -= 2
	n, covered := t.S, s.states[from].terms|1<<term
	if n == graph.None {
		n = h.ID
	}
	text := h.Cost - s.reading.Terms[term].Floor
	if t.P != graph.None && s.job.Schema.Role(t.P) == schema.Value {
		text += s.reading.Terms[term].AsValue(h)
	}
	excess := text + s.job.Schema.Place(n, t.P)
	s.reach(n, covered, true, arc{from: from, cost: excess, gains: 1 << term, triple: t})
	// In "country japan" one edge has both words, and it no longer matters that it gives no name.
	for i := range (s.predicates &^ covered).each {
		if e, ok := s.reading.Terms[i].Elements[t.P]; ok {
			c := text + e.Cost - s.reading.Terms[i].Floor + cost.Alias
			s.reach(n, covered|1<<i, true, arc{from: from, cost: c, gains: 1<<term | 1<<i, triple: t})
		}
	}
	return excess
}

// pickUpClass is pickUpName for a class. That a named node is of the class does not end the search
// for what is near it, since "albums" after the name of an album asks for others.
func (s *Search) pickUpClass(from stateID, n graph.NodeID, term int) cost.Cost {
	st := s.states[from]
	triple, excess := s.classOf(n, term)
	if excess < cost.Never {
		s.reach(n, st.terms|1<<term, st.paid, arc{from: from, cost: excess, gains: 1 << term, triple: triple})
	}
	if s.reading.Terms[term].Plural && st.paid && s.leaders != 0 {
		return cost.Never
	}
	return excess
}

// classOf returns the edge to that class of n which fits a term best, and what it costs more than the
// term's floor.
func (s *Search) classOf(n graph.NodeID, term int) (best graph.Triple, least cost.Cost) {
	t, least := s.reading.Terms[term], cost.Never
	s.job.Work--
	for _, e := range s.job.Schema.ClassesOf(n) {
		class, ok := t.Elements[e.Node()]
		if excess := class.Cost - t.Floor; ok && (excess < least || excess == least && s.graph.Term(e.Node()) < s.graph.Term(best.O)) {
			best, least = graph.Triple{S: n, P: e.Predicate(), O: e.Node()}, excess
		}
	}
	return best, least
}

// pickUpValues covers a predicate by the edges from n that lead to no other entity.
func (s *Search) pickUpValues(from stateID, n graph.NodeID, term int) {
	t, st := s.reading.Terms[term], s.states[from]
	for p, run := range schema.Runs(s.graph.Out(n)) {
		s.job.Work--
		predicate, ok := t.Elements[p]
		for i := 0; ok && i < len(run); i++ {
			s.job.Work--
			if o := run[i].Node(); o == n || s.graph.Kind(o) == rdf.KindLiteral {
				a := arc{from: from, cost: cost.Edge + predicate.Cost - t.Floor, gains: 1 << term, triple: graph.Triple{S: n, P: p, O: o}}
				s.reach(n, st.terms|1<<term, st.paid, a)
			}
		}
	}
}
