package trail

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
)

// cutNodeAfter is the work that a search may do in vain before it looks for a cut node.
const cutNodeAfter = 1 << 13

// behindCutNode reports whether a required node can be neither reached nor left but by one and the same
// other node. Then no simple walk passes it, which the search would learn only by trying them all.
func (c *Cursor) behindCutNode() bool {
	required, _ := c.query.Condition().Terms()
	return slices.ContainsFunc(required, func(terms Set) bool {
		node := terms.sole()
		if node == graph.None || c.ctx.Err() != nil || c.graph.PairCount(node) > 0 || c.from.Has(node) || c.to.Has(node) {
			return false
		}
		way, _ := c.firstLeg(c.from, terms, node, graph.None)
		return slices.ContainsFunc(way.Nodes()[:way.Len()], func(cut graph.NodeID) bool {
			if c.ctx.Err() != nil || c.graph.PairCount(cut) > 0 { // to avoid a predicate would avoid edges too
				return false
			}
			if _, possible := c.firstLeg(terms, c.to, node, cut); possible {
				return false
			}
			_, possible := c.firstLeg(c.from, terms, node, cut)
			return !possible
		})
	})
}

// firstLeg returns a shortest walk to or from a required node, whatever the filter. It returns false
// only if there certainly is none.
func (c *Cursor) firstLeg(from, to Set, required, avoid graph.NodeID) (leg Walk, possible bool) {
	q := Query{
		From: from, To: to, Direction: c.query.Direction, Predicates: c.query.Predicates, Edges: c.edges,
		Avoid: append(slices.Clip(c.avoid.ids), avoid), Budget: c.allowance/16 + 1,
		Shared: c.query.Shared || len(c.query.Through) > 1,
	}
	if slices.Contains(c.query.Through, required) { // it may be a class that was asked for
		q.Through = []graph.NodeID{required}
	} else if len(c.query.Through) > 0 {
		q.Shared = true
	}
	legs := NewCursor(c.ctx, c.graph, c.part, q)
	defer legs.Close()
	for legs.Length() < Unbounded {
		legs.Advance(func(w Walk) bool {
			leg = w
			return false
		})
	}
	return leg, legs.found || legs.Err() != nil
}
