package batch

import (
	"slices"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/store"
)

// Merge returns all statements of the next generation, sorted, and the contents of its graph, in a new
// epoch whose ids have no gaps. It writes nothing. The plan is used up, and both end with the batch.
func (p *Plan) Merge() ([]store.Statement, graph.Contents, error) {
	all, draft, account := p.appendKept(p.assert), p.draft, p.account
	version := graph.Version{Epoch: store.NewEpoch(), Generation: p.tx.State().Generation + 1}
	err := p.tx.Err()
	*p = Plan{}

	// Terms of files that failed, and of deleted quads, have ids but are not in use.
	ids := spill.Make[graph.NodeID](account, int(draft.Provisional(draft.Terms.Limit())))
	for _, s := range all {
		ids[s.S], ids[s.P], ids[s.O], ids[s.G] = 1, 1, 1, 1
	}
	ids[graph.None] = graph.None
	limit := graph.NodeID(1)
	for old, used := range ids {
		if used != 0 {
			ids[old] = limit
			limit++
		}
	}
	renumber(all, ids)
	sortStatements(account, all, limit)
	all = slices.Compact(all)

	return all, graph.Contents{
		Version: version,
		Limit:   limit,
		Terms: func(yield func(graph.Entry) bool) {
			for old, id := range ids {
				if id != graph.None && !yield(graph.Entry{ID: id, Term: draft.Term(graph.NodeID(old))}) {
					return
				}
			}
		},
		Quads:       store.Quads(slices.Values(all)),
		PassThrough: fullpath.PassThrough,
		Memory:      draft.Graph.Memory(),
	}, err
}

func renumber(statements []store.Statement, ids []graph.NodeID) {
	for i, s := range statements {
		statements[i].Quad = graph.Quad{S: ids[s.S], P: ids[s.P], O: ids[s.O], G: ids[s.G]}
	}
}

// appendKept appends the stored statements that the plan leaves alone.
func (p *Plan) appendKept(all []store.Statement) []store.Statement {
	g := p.before.Graph
	sortStatements(p.account, p.retract, g.Limit())
	purge, retract := p.draft.Deletes, p.retract
	all = spill.Grow(p.account, all, max(0, g.TripleCount()-len(purge)-len(retract)))
	for s := range p.tx.Statements() {
		for len(purge) > 0 && purge[0].Compare(s.Quad) < 0 {
			purge = purge[1:]
		}
		if len(retract) > 0 && retract[0] == s {
			retract = retract[1:]
		} else if len(purge) == 0 || purge[0] != s.Quad {
			all = spill.Append(p.account, all, s)
		}
	}
	return all
}
