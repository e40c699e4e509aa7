package trail

import (
	"context"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/spill"
)

// Components are the strong components of a graph, numbered from 1 so that every edge between two of
// them leads to the lower number.
type Components struct {
	Of     []uint32 // by node; 0 for a term that is no node
	Cyclic []bool   // by component: whether it has an edge within it
}

// StrongComponents is Tarjan's algorithm, with a stack of its own so that depth is no danger. The result
// ends with the account.
func StrongComponents(ctx context.Context, g *graph.Graph, account *spill.Account) (*Components, error) {
	t := tarjan{
		Components: Components{Of: spill.Make[uint32](account, int(g.Limit())), Cyclic: []bool{false}},
		graph:      g, account: account, rank: spill.Make[uint32](account, int(g.Limit())),
	}
	for root := range g.Limit() {
		if t.rank[root] == 0 && g.IsNode(root) {
			t.enter(root)
		}
		for len(t.calls) > 0 {
			if t.steps++; t.steps%pollEvery == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			t.step()
		}
	}
	return &Components{t.Of, t.Cyclic}, nil
}

type tarjan struct {
	Components
	graph   *graph.Graph
	account *spill.Account
	rank    []uint32 // by node: when it was entered
	entered uint32
	open    []graph.NodeID // entered, and not yet in a component
	calls   []tarjanCall
	steps   int
}

type tarjanCall struct {
	node     graph.NodeID
	followed uint32 // how many of its edges
	low      uint32 // the least rank of an open node that it is known to reach
	looped   bool
}

func (t *tarjan) enter(node graph.NodeID) {
	t.entered++
	t.rank[node], t.open = t.entered, spill.Append(t.account, t.open, node)
	t.calls = spill.Append(t.account, t.calls, tarjanCall{node: node, low: t.entered})
}

func (t *tarjan) step() {
	c := &t.calls[len(t.calls)-1]
	for _, e := range t.graph.Out(c.node)[c.followed:] {
		next := e.Node()
		if c.followed++; t.rank[next] == 0 {
			t.enter(next)
			return
		}
		if t.Of[next] == 0 {
			c.low, c.looped = min(c.low, t.rank[next]), c.looped || next == c.node
		}
	}
	t.calls = t.calls[:len(t.calls)-1]
	if c.low < t.rank[c.node] {
		caller := &t.calls[len(t.calls)-1]
		caller.low = min(caller.low, c.low)
		return
	}
	component := uint32(len(t.Cyclic))
	t.Cyclic = spill.Append(t.account, t.Cyclic, c.looped || t.open[len(t.open)-1] != c.node)
	for t.Of[c.node] == 0 {
		last := len(t.open) - 1
		t.Of[t.open[last]], t.open = component, t.open[:last]
	}
}
