package schema

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// isContent reports whether an edge leads from a wrapper to what it wraps.
func (s *Schema) isContent(t graph.Triple) bool {
	part := s.part(t.P) & contents
	return part != 0 && s.shapeOf(t.S).content&part != 0
}

// isOwning reports whether an edge to a wrapper comes from its owner.
func (s *Schema) isOwning(t graph.Triple) bool {
	return s.part(t.P)&(statementParts|partProperty) == 0 && !s.isContent(t) && (t.P != s.Type || !s.IsHidden(t.S))
}

// wrapped returns the fact that leads from an owner's edge to an edge that leaves the wrappers below it.
// If the owner is said to be a restriction, as opposed to being disjoint with one, the fact has the
// predicate of the outermost restriction between the two.
func (s *Schema) wrapped(top, leaf graph.Triple, restriction graph.NodeID) fold {
	f := fold{graph.Triple{S: top.S, P: top.P, O: leaf.O}, Member, top, leaf}
	switch part := s.part(leaf.P); {
	case restriction != graph.None:
		if f.kind = Restriction; s.saysIs(top.P) {
			f.P = s.only(restriction, partProperty).O
		}
	case part == partForm:
		f.kind = Naming
	case part == partValue:
		f.kind = Valued
	}
	return f
}

func (s *Schema) saysIs(predicate graph.NodeID) bool {
	term := s.Graph.Term(predicate)
	return term == rdf.SubClassOf || term == equivalentClass || term == rdf.Type || term == intersectionOf
}

// descend yields the facts below an owner's edge to a wrapper.
func (s *Schema) descend(top graph.Triple, sh shape, yield func(fold) bool) bool {
	type visit struct {
		wrapper, restriction graph.NodeID
		shape
	}
	todo := append(make([]visit, 0, 8), visit{wrapper: top.O, shape: sh})
	for len(todo) > 0 {
		at := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; at.kind == Restriction && at.restriction == graph.None {
			at.restriction = at.wrapper
		}
		for _, e := range s.Graph.Out(at.wrapper) {
			if s.part(e.Predicate())&at.content == 0 {
				continue
			}
			if inner := s.shapeOf(e.Node()); inner.isWrapper() {
				todo = append(todo, visit{e.Node(), at.restriction, inner})
			} else if !inner.hidden && !yield(s.wrapped(top, graph.Triple{S: at.wrapper, P: e.Predicate(), O: e.Node()}, at.restriction)) {
				return false
			}
		}
	}
	return true
}

// ascend yields the facts above an edge that leaves a wrapper: one for each owner.
func (v *View) ascend(leaf graph.Triple, yield func(fold) bool) bool {
	at := v.placeOf(leaf.S)
	for _, e := range v.Graph.In(at.outermost) {
		top := graph.Triple{S: e.Node(), P: e.Predicate(), O: at.outermost}
		if v.isOwning(top) && !yield(v.wrapped(top, leaf, at.restriction)) {
			return false
		}
	}
	return true
}

// parent returns the edge to a wrapper from the one that holds it, if one does.
func (s *Schema) parent(wrapper graph.NodeID) (graph.Triple, bool) {
	for p, run := range graph.Runs(s.Graph.In(wrapper)) {
		if t := (graph.Triple{S: run[0].Node(), P: p, O: wrapper}); s.isContent(t) {
			return t, true
		}
	}
	return graph.Triple{}, false
}

// A place says where a wrapper is among those above it.
type place struct {
	outermost   graph.NodeID // None if the wrappers above it form a cycle
	restriction graph.NodeID // the outermost, which may be the wrapper itself, or None
	index       int32        // how many cells of its list come before it
}

// placeOf climbs from a wrapper. It remembers long climbs, so that those from all cells of a list
// together take no longer than that from the last.
func (v *View) placeOf(wrapper graph.NodeID) place {
	const short = 8
	path := make([]graph.Triple, 0, short)
	at, known := v.places[wrapper]
	// The mark moves up whenever the path has doubled, so a cycle comes back to it (Brent's method).
	for n, mark := wrapper, wrapper; !known; at, known = v.places[n] {
		edge, ok := v.parent(n)
		if !ok {
			at = v.entering(place{outermost: n}, n)
			break
		}
		if path, n = append(path, edge), edge.S; n == mark {
			break
		} else if len(path)&(len(path)-1) == 0 {
			mark = n
		}
	}
	if len(path) > short && v.places == nil {
		v.places = map[graph.NodeID]place{}
	}
	for _, edge := range slices.Backward(path) {
		if at.index++; v.part(edge.P) != partRest {
			at.index = 0
		}
		if at = v.entering(at, edge.O); len(path) > short {
			v.places[edge.O] = at
		}
	}
	return at
}

func (s *Schema) entering(at place, wrapper graph.NodeID) place {
	if at.restriction == graph.None && s.plumbing.used&partProperty != 0 && s.shapeOf(wrapper).kind == Restriction {
		at.restriction = wrapper
	}
	return at
}

// position returns the place of a fact's object in its list or container, from 1, or else 0.
func (v *View) position(f fold) int {
	switch {
	case f.kind != Member:
		return 0
	case v.part(f.leaf.P) == partFirst:
		return int(v.placeOf(f.leaf.S).index) + 1
	}
	return memberNumber(v.Graph.Term(f.leaf.P))
}
