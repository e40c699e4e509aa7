package schema

import (
	"iter"

	"github.com/cespare/xxhash/v2"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/graph/cow"
	"github.com/keytrail/keytrail/internal/rdf"
)

// quotations finds the reified triple terms of RDF 1.2 by their subject, predicate or object, to which
// the graph has no edges. Those need not even have ids, so the table goes by a hash of their spelling.
// It never forgets: whoever reads it checks what it finds.
type quotations struct{ byPart cow.Array[*listing] }

func (q *quotations) fork() quotations { return quotations{q.byPart.Fork()} }

func bucketOf(term rdf.Term) uint32 { return uint32(xxhash.Sum64String(string(term)) % (1 << 18)) }

// learnQuotation notes a triple term that is reified.
func (s *Schema) learnQuotation(id graph.NodeID) {
	subject, predicate, object := s.Graph.Term(id).Parts()
	if predicate == "" {
		return
	}
	table := &s.plumbing.quotations.byPart
	for _, term := range [...]rdf.Term{subject, predicate, object} {
		if at := bucketOf(term); table.Get(at) == nil || table.Get(at).id != id {
			table.Set(at, &listing{id, table.Get(at)})
		}
	}
	if p := s.Graph.Lookup(predicate); p != graph.None {
		s.learn(p, true)
	}
}

// quoting yields the reified triple terms that may have n as a part, each with the edges from its reifiers.
func (s *Schema) quoting(n graph.NodeID) iter.Seq2[graph.NodeID, []graph.Edge] {
	return func(yield func(graph.NodeID, []graph.Edge) bool) {
		if s.plumbing.reifies == graph.None {
			return
		}
		for l := s.plumbing.quotations.byPart.Get(bucketOf(s.Graph.Term(n))); l != nil; l = l.next {
			if reifiers := graph.With(s.Graph.In(l.id), s.plumbing.reifies); len(reifiers) > 0 && !yield(l.id, reifiers) {
				return
			}
		}
	}
}

func (s *Schema) isQuotedPredicate(n graph.NodeID) bool {
	for id := range s.quoting(n) {
		if _, predicate, _ := s.Graph.Term(id).Parts(); predicate == s.Graph.Term(n) {
			return true
		}
	}
	return false
}

// quoted returns the fact that an rdf:reifies edge speaks of. An end that the graph does not otherwise
// have is None. For such a predicate, rdf:reifies stands in.
func (s *Schema) quoted(edge graph.Triple) fold {
	subject, predicate, object := s.Graph.Term(edge.O).Parts()
	end := func(term rdf.Term) graph.NodeID {
		if n := s.Graph.Lookup(term); s.Graph.IsNode(n) && s.mayEndFact(n) {
			return n
		}
		return graph.None
	}
	t := graph.Triple{S: end(subject), P: s.Graph.Lookup(predicate), O: end(object)}
	if t.P == graph.None {
		t.P = edge.P
	}
	return fold{t, Statement, edge, edge}
}

// reifierFacts yields the facts that tie a reifier to the entities that it speaks of: all, or the one that
// ends at a node. They take the place of the rdf:subject and rdf:object edges that RDF 1.1 would have.
func (s *Schema) reifierFacts(quoted fold, at graph.NodeID, yield func(fold) bool) bool {
	for _, end := range [...]graph.NodeID{quoted.S, quoted.O} {
		tie := fold{graph.Triple{S: quoted.top.S, P: quoted.top.P, O: end}, Statement, quoted.top, quoted.top}
		if s.isResource(end) && (at == graph.None || at == end) && !yield(tie) {
			return false
		}
	}
	return true
}

// quotedFacts yields the facts at n that triple terms state, and those that tie it to their reifiers.
func (s *Schema) quotedFacts(n graph.NodeID, yield func(fold) bool) bool {
	for id, reifiers := range s.quoting(n) {
		for _, e := range reifiers {
			f := s.quoted(graph.Triple{S: e.Node(), P: e.Predicate(), O: id})
			if f.S != n && f.O != n {
				break
			}
			if f.S != graph.None && f.O != graph.None && !yield(f) || !s.reifierFacts(f, n, yield) {
				return false
			}
		}
	}
	return true
}
