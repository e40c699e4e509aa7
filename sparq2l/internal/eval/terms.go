package eval

import (
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/sparq2l/internal/decoded"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// An id stands for a term: the graph's own id, or a higher one that lasts for the run.
type id = graph.NodeID

// unbound is the id of no term.
const unbound = graph.None

// An ownTerm is one that the graph lacks.
type ownTerm struct {
	term   rdf.Term
	scalar value.Scalar
}

// use makes g the run's graph. It drops all that goes by the run's own ids, which would clash with those of g.
func (r *run) use(g *graph.Graph) {
	r.g, r.decoded, r.current = g, decoded.Of(g), nil
	r.own, r.ids, r.numbers = nil, map[rdf.Term]id{}, nil
	r.quotes, r.walks, r.matches = map[id]string{}, map[id]trail.Walk{}, map[id]*matches{}
}

// intern returns the id of a term, and gives it one if it has none.
func (r *run) intern(term rdf.Term) id { return r.internWith(term, value.ScalarOf) }

func (r *run) internWith(term rdf.Term, scalarOf func(rdf.Term) value.Scalar) id {
	if term == "" {
		return unbound
	}
	r.spend(len(term) / bytesPerStep)
	n, known := r.ids[term]
	if known {
		return n
	}
	if n = r.g.Lookup(term); n == unbound {
		n = r.g.Limit() + id(len(r.own))
		r.own, r.ids[term] = append(r.own, ownTerm{term, scalarOf(term)}), n
		r.charge(len(term) + entryBytes)
	}
	return n
}

// internValue is intern for the result of a computation.
func (r *run) internValue(v value.Value) id {
	if s, ok := v.Computed(); ok {
		return r.internNumber(s)
	}
	return r.intern(v.Term())
}

// A knownNumber is an entry of a small cache of computed numbers. Counts and years recur.
type knownNumber struct {
	scalar value.Scalar
	id     id
}

// internNumber is intern for a computed number, which it spells only if it has not met it lately.
func (r *run) internNumber(s value.Scalar) id {
	const size = 509
	if r.numbers == nil {
		r.numbers = make([]knownNumber, size)
	}
	known := &r.numbers[s.Hash()%size]
	if known.scalar != s {
		*known = knownNumber{s, r.internWith(s.Value().Term(), func(rdf.Term) value.Scalar { return s })}
	}
	return known.id
}

// term may return text that lies in the graph's file. What is to outlast the run must be detached.
func (r *run) term(n id) (term rdf.Term) {
	if n < r.g.Limit() {
		term = r.g.Peek(n)
	} else {
		term = r.own[n-r.g.Limit()].term
	}
	r.spend(len(term) / bytesPerStep)
	return term
}

// detached returns a copy of a term that stays valid when the graph's file is closed.
func detached(term rdf.Term) rdf.Term { return rdf.Term(strings.Clone(string(term))) }

func (r *run) kind(n id) rdf.Kind {
	if n < r.g.Limit() {
		return r.g.Kind(n)
	}
	return r.term(n).Kind()
}

func (r *run) scalarOf(n id) value.Scalar {
	if n < r.g.Limit() {
		return r.decoded.Scalar(n)
	}
	return r.own[n-r.g.Limit()].scalar
}
