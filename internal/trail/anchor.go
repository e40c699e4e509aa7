package trail

import "github.com/keytrail/keytrail/internal/graph"

// maxAnchors is the most anchors worth gathering. With more, walks that touch one are not rare.
const maxAnchors = 1 << 16

// anchors returns a few nodes of which every walk that satisfies f touches one, if it can tell of any.
func anchors(g *graph.Graph, f Filter) ([]graph.NodeID, bool) {
	of := func(part Filter) ([]graph.NodeID, bool) { return anchors(g, part) }
	switch {
	case f.op == opAnd:
		return fewest(f.parts, of)
	case f.op == opOr:
		return gather(f.parts, of)
	case f.negated:
		return nil, false
	case f.op == opContainsAny:
		return patternAnchors(g, Either(Node(f.terms), Edge(f.terms)))
	case f.accepter != nil:
		return patternAnchors(g, f.pattern)
	}
	return nil, false
}

func patternAnchors(g *graph.Graph, p Pattern) ([]graph.NodeID, bool) {
	of := func(part Pattern) ([]graph.NodeID, bool) { return patternAnchors(g, part) }
	switch {
	case p.op == opNode:
		return p.nodes.Members()
	case p.op == opEither:
		return gather(p.parts, of)
	case p.op != opHop:
		return fewest(p.parts, of)
	case !p.hop.predicates.listed:
		return nil, false
	}
	return gather(p.hop.predicates.ids, func(predicate graph.NodeID) (subjects []graph.NodeID, ok bool) {
		if g.PairCount(predicate) > maxAnchors {
			return nil, false
		}
		for _, pair := range g.Pairs(predicate) {
			subjects = append(subjects, pair.Subject())
		}
		return subjects, true
	})
}

// fewest returns the anchors of whichever part has fewest, for parts that must all hold.
func fewest[T any](parts []T, anchorsOf func(T) ([]graph.NodeID, bool)) (best []graph.NodeID, found bool) {
	for _, part := range parts {
		if nodes, ok := anchorsOf(part); ok && (!found || len(nodes) < len(best)) {
			best, found = nodes, true
		}
	}
	return best, found
}

// gather returns the anchors of all parts, for parts of which any may hold.
func gather[T any](parts []T, anchorsOf func(T) ([]graph.NodeID, bool)) (all []graph.NodeID, found bool) {
	for _, part := range parts {
		nodes, ok := anchorsOf(part)
		if all = append(all, nodes...); !ok || len(all) > maxAnchors {
			return nil, false
		}
	}
	return all, true
}
