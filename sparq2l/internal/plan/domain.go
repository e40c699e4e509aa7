package plan

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// maxDomain is the most values of a variable that are worth counting with one by one.
const maxDomain = 64

// noteDomain remembers the values that an operand gives a variable, if they are few and quick to find: those
// of VALUES, and the subclasses of a class. Classes differ so much in size that their mean says little.
func (c counts) noteDomain(op algebra.Op) {
	switch op := op.(type) {
	case *ast.Values:
		if len(op.Vars) == 1 && len(op.Rows) <= maxDomain {
			var ids []graph.NodeID
			for _, row := range op.Rows {
				ids = append(ids, c.g.Lookup(row[0]))
			}
			c.domains[op.Vars[0]] = ids
		}
	case *ast.PropertyPath:
		if op.S.Var != nil && op.O.Var == nil && op.Path.Op == ast.ZeroOrMore && op.Path.Parts[0].Op == ast.Leaf {
			if link := op.Path.Parts[0].Leaf; !link.Negated && !link.Inverse {
				c.domains[op.S.Var] = c.below(c.g.Lookup(op.O.Term), c.g.Lookup(link.Predicates[0]))
			}
		}
	}
}

// below returns a node and all that lead to it by a predicate, or nil if those are many.
func (c counts) below(top, predicate graph.NodeID) []graph.NodeID {
	ids := []graph.NodeID{top}
	for i := 0; i < len(ids); i++ {
		for _, e := range graph.With(c.g.In(ids[i]), predicate) {
			if len(ids) == maxDomain {
				return nil
			}
			if !slices.Contains(ids, e.Node()) {
				ids = append(ids, e.Node())
			}
		}
	}
	return ids
}

// perValue returns how many triples with a predicate have each of some objects, on average.
func (c counts) perValue(predicate graph.NodeID, objects []graph.NodeID) float64 {
	triples := 0
	for _, o := range objects {
		triples += len(graph.With(c.g.In(o), predicate))
	}
	return float64(triples) / float64(len(objects))
}
