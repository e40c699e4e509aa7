package schema

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
)

// Across returns what a path says that leaves one thing by a stored edge, runs through plumbing, and comes
// to another thing by a stored edge. That is one fact, or two if the things are members of one list, whose
// owner then stands between them. It is none if the path follows a detail of the plumbing.
func (v *View) Across(from graph.NodeID, first, last graph.Triple, to graph.NodeID) []Fact {
	at := func(n graph.NodeID, edge graph.Triple) (folds []fold) {
		v.follow(n, edge, func(f fold) bool {
			if f.kind != Plain {
				folds = append(folds, f)
			}
			return true
		})
		return folds
	}
	near := at(from, first)
	for _, ends := range [...][2]graph.Triple{{first, last}, {last, first}} {
		if i := slices.IndexFunc(near, func(f fold) bool { return f.top == ends[0] && f.leaf == ends[1] }); i >= 0 {
			return []Fact{v.factOf(near[i])}
		}
	}
	near = slices.DeleteFunc(near, func(f fold) bool { return f.leaf != first })
	if len(near) == 0 {
		return nil
	}
	up := slices.MinFunc(near, v.compareFolds)
	for _, down := range at(to, last) {
		if down.top == up.top && down.leaf == last {
			return []Fact{v.factOf(up), v.factOf(down)}
		}
	}
	return nil
}

// Connecting returns the test for the edges by which a path may connect some ends, or nil if all may. Two
// lists are not connected by both ending in rdf:nil, nor two restrictions or statements by having one property.
// An axiom's way to the class expression that it annotates says nothing new.
func (s *Schema) Connecting(ends ...graph.NodeID) func(graph.Triple) bool {
	if s.plumbing.used&(partRest|partProperty|partPredicate) == 0 {
		return nil
	}
	return func(t graph.Triple) bool {
		part := s.part(t.P)
		isIncidental := t.O == s.plumbing.emptyList || part&(partProperty|partPredicate) != 0 || part == partObject && s.IsHidden(t.O)
		return !isIncidental || slices.Contains(ends, t.O)
	}
}

// IsRow reports whether a node is a reified statement, a statement node or a link row.
func (s *Schema) IsRow(n graph.NodeID) bool { return s.shapeOf(n).isRow() }
