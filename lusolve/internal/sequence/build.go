package sequence

import (
	"context"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/lusolve/internal/pexpr"
)

// A Budget bounds the fill of elimination, in terms made. Work that is given up counts as well.
type Budget struct{ Component, Total int }

// Build computes the path sequence of g. A component whose elimination passes the budget keeps its
// label, and has no p-expressions. Under a memory limit the sequence lies in files, which the caller
// must close.
func Build(ctx context.Context, g *graph.Graph, budget Budget) (*Sequence, error) {
	scratch := g.Memory().Open()
	defer scratch.Close()
	strong, err := trail.StrongComponents(ctx, g, scratch)
	if err != nil {
		return nil, err
	}
	condensed, err := condense(ctx, g, strong, scratch)
	if err != nil {
		return nil, err
	}
	kept := g.Memory().OpenLasting()
	s := &Sequence{Version: g.Version(), Files: kept}
	b := builder{condensation: condensed, budget: budget, arena: pexpr.Arena{Account: scratch}, sequence: s}
	order := b.order(ctx)
	place := spill.Make[componentID](scratch, len(b.labels))
	for i, c := range order {
		place[c] = componentID(i + 1)
	}

	s.componentOf = spill.Make[componentID](kept, int(g.Limit()))
	for n, c := range b.Of {
		s.componentOf[n] = place[c]
	}
	s.components = spill.Make[component](kept, len(order)+2)[:1]
	s.crossing = spill.Make[graph.Triple](kept, len(b.children.items))[:0]
	for _, c := range order {
		if err := ctx.Err(); err != nil {
			kept.Close()
			return nil, err
		}
		l := b.labels[c]
		l.parent, l.cut = place[l.parent], place[l.cut]
		next := b.nextComponent(l)
		b.addCrossing(c)
		next.weight = b.addInner(c)
		s.components = append(s.components, next)
	}
	s.components = append(s.components, b.nextComponent(label{}))
	s.inner, s.terms = spill.Clone(kept, s.inner), spill.Clone(kept, b.arena.Terms())
	return s, nil
}

type builder struct {
	*condensation
	budget   Budget
	arena    pexpr.Arena
	sequence *Sequence
}

// order returns the components in the order of the 2-Color Code.
func (b *builder) order(ctx context.Context) []componentID {
	var order []componentID
	for c := range b.count() {
		if len(b.nodes.of(c)) > 0 {
			order = spill.Append(b.scratch, order, c)
		}
	}
	slices.SortFunc(order, func(c, d componentID) int {
		if ctx.Err() != nil {
			return 0 // which ends the sort quickly
		}
		return b.labels[c].compare(&b.labels[d])
	})
	return order
}

func (b *builder) nextComponent(l label) component {
	return component{label: l, inner: uint32(len(b.sequence.inner)), crossing: uint32(len(b.sequence.crossing))}
}

func (b *builder) addCrossing(c componentID) {
	s := b.sequence
	if !b.labels[c].inTree() {
		for t := range b.edgesFrom(c) {
			if to := b.of(t.O); to != c && !b.labels[to].inTree() {
				s.crossing = append(s.crossing, t)
			}
		}
		return
	}
	for _, n := range b.nodes.of(c) {
		for _, e := range b.graph.In(n) {
			if b.of(e.Node()) != c {
				s.crossing = append(s.crossing, graph.Triple{S: e.Node(), P: e.Predicate(), O: n})
			}
		}
	}
}

// addInner eliminates a component and returns its weight.
func (b *builder) addInner(c componentID) uint32 {
	if !b.Cyclic[c] {
		return 0
	}
	allowance := min(b.budget.Component, b.budget.Total)
	var edges []graph.Triple
	for t := range b.edgesFrom(c) {
		if b.of(t.O) == c {
			if edges = append(edges, t); len(edges) > allowance {
				return overBudget
			}
		}
	}
	first := b.arena.Next()
	elements, ok := eliminate(&b.arena, b.nodes.of(c), edges, allowance)
	weight := uint32(b.arena.Next() - first)
	if b.budget.Total -= int(weight); !ok {
		b.arena.Forget(first)
		return overBudget
	}
	b.sequence.inner = append(spill.Grow(b.scratch, b.sequence.inner, len(elements)), elements...)
	return weight
}
