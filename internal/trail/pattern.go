package trail

import "github.com/keytrail/keytrail/internal/graph"

// A Pattern is a regular expression over walks. [Edge] and its kin match one step. [Node] matches no
// step: it tests the node that the walk has come to. The zero Pattern matches the empty walk.
//
// The triple pattern (s p o) of a T-regular expression, and its extended form ([s, ·] p [·, o])+, are
//
//	Sequence(Node(s), Edge(p), Node(o))
//	Sequence(Node(s), Plus(Edge(p)), Node(o))
//
// and a path node's expression (?e ?n)* ?citedBy (?n ?e)* is
//
//	Sequence(Star(Sequence(Edge(e), Node(n))), Edge(citedBy), Star(Sequence(Node(n), Edge(e))))
type Pattern struct {
	op    patternOp
	nodes Set
	hop   hop
	parts []Pattern
}

type patternOp uint8

const (
	opSequence patternOp = iota
	opEither
	opPlus
	opNode
	opHop
)

// Node matches where the walk stands on one of the nodes.
func Node(nodes Set) Pattern { return Pattern{op: opNode, nodes: nodes} }

// Edge matches a step along an edge that has one of the predicates.
func Edge(predicates Set) Pattern { return step(hop{ways: along, predicates: predicates}) }

// Back matches a step against such an edge, which only a [Product] or a query in [AnyDirection] takes.
func Back(predicates Set) Pattern { return step(hop{ways: against, predicates: predicates}) }

// EdgeWhere matches a step along an edge that passes a test, which has the duties of [Where]'s.
func EdgeWhere(test func(graph.Triple) bool) Pattern { return step(hop{ways: along, test: test}) }

func step(h hop) Pattern { return Pattern{op: opHop, hop: h} }

// Sequence matches its parts one after another.
func Sequence(parts ...Pattern) Pattern { return Pattern{op: opSequence, parts: parts} }

// Either matches what any of its parts does.
func Either(parts ...Pattern) Pattern { return Pattern{op: opEither, parts: parts} }

// Plus matches p once or more.
func Plus(p Pattern) Pattern { return Pattern{op: opPlus, parts: []Pattern{p}} }

// Optional matches p or the empty walk.
func Optional(p Pattern) Pattern { return Either(p, Pattern{}) }

// Star matches p any number of times.
func Star(p Pattern) Pattern { return Optional(Plus(p)) }

// ways is a set of the two ways to cross an edge.
type ways uint8

const (
	along ways = 1 << iota
	against
	bothWays = along | against
)

func wayOf(backward bool) ways {
	if backward {
		return against
	}
	return along
}

// A hop is a condition on one step.
type hop struct {
	ways       ways
	predicates Set
	test       func(graph.Triple) bool // nil passes every edge
}

var anyHop = hop{ways: bothWays}

// admits reports whether some step with this predicate may satisfy h.
func (h *hop) admits(predicate graph.NodeID, way ways) bool {
	return h.ways&way != 0 && h.predicates.Has(predicate)
}

func (h *hop) matches(t graph.Triple, way ways) bool {
	return h.admits(t.P, way) && (h.test == nil || h.test(t))
}

// and returns the condition that both hold, and false if plainly no step satisfies it.
func (h *hop) and(k *hop) (hop, bool) {
	both := hop{h.ways & k.ways, h.predicates.Intersect(k.predicates), h.test}
	if first, second := h.test, k.test; first == nil {
		both.test = second
	} else if second != nil {
		both.test = func(t graph.Triple) bool { return first(t) && second(t) }
	}
	return both, both.ways != 0 && !both.predicates.isEmpty()
}
