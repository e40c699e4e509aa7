package schema

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/graph/cow"
	"github.com/keytrail/keytrail/internal/rdf"
)

// To learn that a neighbour is an ordinary node takes several reads from all over the graph, which cost
// more than all else that a search does with an edge. So the schema notes which predicates may have
// plumbing, or a thing with several IRIs, at either end. The edges of any other are facts as they stand.
//
// The notes may err on the side of doubt, and are never taken back. They change how fast a view reads,
// and not what it reads.
type doubts struct {
	byPredicate cow.Array[side]
	linked      cow.Array[uint64] // a bit for each node that may have an identity link
	all         bool              // everything is in doubt, and the above are not kept
	statedTexts bool              // a statement node may state a literal
}

func (d *doubts) fork() doubts {
	return doubts{d.byPredicate.Fork(), d.linked.Fork(), d.all, d.statedTexts}
}

func (d *doubts) mayBeLinked(n graph.NodeID) bool {
	return d.all || d.linked.Get(uint32(n/64))>>(n%64)&1 != 0
}

func (d *doubts) link(n graph.NodeID) {
	d.linked.Set(uint32(n/64), d.linked.Get(uint32(n/64))|1<<(n%64))
}

// A side is one end of the edges of a predicate.
type side uint8

const (
	subjects side = 1 << iota
	objects
)

// isPlain reports whether all nodes at one end of a predicate's edges are known to be ordinary.
func (s *Schema) isPlain(predicate graph.NodeID, far side) bool {
	d := &s.plumbing.doubts
	return !d.all && d.byPredicate.Get(uint32(predicate))&far == 0
}

func (s *Schema) doubt(predicate graph.NodeID, at side) {
	sides := &s.plumbing.doubts.byPredicate
	if old := sides.Get(uint32(predicate)); old|at != old {
		sides.Set(uint32(predicate), old|at)
	}
}

// doubtAround notes the predicates of all edges at a node.
func (s *Schema) doubtAround(n graph.NodeID) {
	for p := range graph.Runs(s.Graph.Out(n)) {
		s.doubt(p, subjects)
	}
	for p := range graph.Runs(s.Graph.In(n)) {
		s.doubt(p, objects)
	}
}

// mayBeRow is true of every link row and statement node, and depends only on the node's own edges.
func (s *Schema) mayBeRow(n graph.NodeID) bool {
	if out := s.Graph.OutDegree(n); out == 0 || out > maxRowEdges || s.Graph.InDegree(n) > 1 {
		return false
	}
	kind := s.Graph.Kind(n)
	return !slices.ContainsFunc(s.Graph.Out(n), func(e graph.Edge) bool { return isTitle(s.Role(e.Predicate()), kind) })
}

// doubtRow notes a node that may be a row.
func (s *Schema) doubtRow(n graph.NodeID) {
	s.doubtAround(n)
	if d := &s.plumbing.doubts; !d.statedTexts && s.Graph.InDegree(n) == 1 {
		for t := range s.statedBy(n) {
			d.statedTexts = d.statedTexts || s.Graph.Kind(t.O) == rdf.KindLiteral
		}
	}
}

// surveyPlumbing notes the doubts of a whole graph, in one pass over its nodes. Where the standard
// vocabularies are used a lot it doubts everything, which keeps the start quick.
func (s *Schema) surveyPlumbing() {
	const maxSurveyed = 200_000
	g, surveyed, seen := s.Graph, 0, map[graph.NodeID]bool{}
	for _, p := range g.Predicates() {
		if s.part(p) == 0 {
			continue
		} else if surveyed += g.PairCount(p); surveyed > maxSurveyed {
			s.plumbing.doubts.all, s.plumbing.doubts.statedTexts = true, true
			return
		}
		for _, pair := range g.Pairs(p) {
			s.doubtPart(graph.Triple{S: pair.Subject(), P: p, O: pair.Object()}, seen)
		}
	}
	s.doubtAround(s.plumbing.emptyList)
	for n := range g.Limit() {
		if s.mayBeRow(n) {
			s.doubtRow(n)
		}
	}
}

// doubtPart notes an edge whose predicate has a part. It adds to seen the nodes whose edges it has read.
func (s *Schema) doubtPart(t graph.Triple, seen map[graph.NodeID]bool) {
	s.doubt(t.P, subjects|objects)
	ends := []graph.NodeID{t.S, t.O}
	if s.part(t.P) == partSame {
		s.plumbing.doubts.link(t.S)
		s.plumbing.doubts.link(t.O)
	} else {
		ends = ends[:1]
	}
	for _, n := range ends {
		if !seen[n] {
			seen[n] = true
			s.doubtAround(n)
		}
	}
}

// surveyChange notes the doubts that a change brings, s being the schema after it. It does not read the
// edges of a hub, but doubts the one that has changed.
func (s *Schema) surveyChange(before *Schema, change *graph.Change) {
	const hub = 256
	g, seen := s.Graph, map[graph.NodeID]bool{}
	visit := func(n, p graph.NodeID, at side) {
		switch {
		case n == s.plumbing.emptyList:
			s.doubt(p, at)
		case g.OutDegree(n)+g.InDegree(n) > hub:
			if s.plumbing.used != 0 {
				s.doubt(p, at)
			}
		case s.mayBeRow(n):
			s.doubtRow(n)
		case s.plumbing.used != 0 && s.hasParts(n):
			s.doubtAround(n)
		}
	}
	for _, q := range slices.Concat(change.Deleted, change.Inserted) {
		if s.plumbing.doubts.all {
			return
		} else if before.Role(q.S) <= Alias && s.Role(q.S) != before.Role(q.S) {
			s.surveyPlumbing() // what this predicate named may now be rows
			return
		} else if s.part(q.P) != 0 {
			s.doubtPart(q.Triple(), seen)
		}
		visit(q.S, q.P, subjects)
		visit(q.O, q.P, objects)
	}
}

func (s *Schema) hasParts(n graph.NodeID) bool {
	return s.plumbing.doubts.mayBeLinked(n) || slices.ContainsFunc(s.Graph.Out(n), func(e graph.Edge) bool { return s.part(e.Predicate()) != 0 })
}

// HoldsAsStored reports whether the literals of a predicate belong to its subjects and to nothing else,
// and each subject is a thing with one IRI.
func (s *Schema) HoldsAsStored(predicate graph.NodeID) bool {
	return s.isPlain(predicate, subjects) && s.plumbing.reifies == graph.None
}
