package batch

import (
	"cmp"
	"errors"
	"iter"
	"slices"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/maintain"
)

// A Plan is the difference between a batch and the stored statements, in the ids of its draft.
type Plan struct {
	account *spill.Account
	tx      *store.Tx
	before  *fullpath.Index
	draft   *graph.Draft // its Deletes go from every source
	retract []store.Statement
	assert  []store.Statement
	// Of all those, moves may take a quad into or out of the graph. The rest change only its sources.
	moves, rest int
}

// Plan writes the batch's roots and sources, and works out which statements must change. The index
// must be that of the transaction's generation. The batch is used up, and is only to be closed.
func (b *Batch) Plan(tx *store.Tx, before *fullpath.Index) (*Plan, error) {
	p := &Plan{account: b.account, tx: tx, before: before, draft: new(*b.Edit(before.Graph).Resolve()), assert: b.statements}
	for _, root := range b.forgotten {
		tx.DropRoot(root)
	}
	if err := putRoots(tx, b.roots); err != nil {
		return nil, err
	}
	p.lookUpTerms()
	for _, f := range b.files {
		if f.amends != nil {
			p.amend(f)
		} else if source := tx.PutSource(f.source); f.restated {
			p.compare(source, tx.StatedBy(source), p.assert[f.from:f.to])
		}
	}
	p.assert = slices.DeleteFunc(p.assert, func(s store.Statement) bool { return s.S == graph.None })
	for _, path := range b.gone {
		if source, found := tx.DropSource(path); found {
			p.compare(source, tx.StatedBy(source), nil)
		}
	}
	p.draft.Sort()
	for _, q := range p.draft.Inserts {
		p.assert = spill.Append(p.account, p.assert, store.Statement{Quad: q, Source: store.API})
	}
	p.countMoves()
	*b = Batch{account: b.account}
	return p, tx.Err()
}

// lookUpTerms gives the statements that were read the ids of the draft, for those of its dictionary.
func (p *Plan) lookUpTerms() {
	if len(p.assert) == 0 || p.draft.Provisional(1) == 1 { // over an empty graph the two are the same
		return
	}
	scratch := p.before.Graph.Memory().Open()
	defer scratch.Close()
	ids := spill.Make[graph.NodeID](scratch, int(p.draft.Terms.Limit()))
	for e := range p.draft.Terms.Terms() {
		ids[e.ID] = cmp.Or(p.before.Graph.Lookup(e.Term), p.draft.Provisional(e.ID))
	}
	renumber(p.assert, ids)
}

func (p *Plan) countMoves() {
	p.moves = len(p.draft.Deletes) + len(p.retract) + len(p.assert)
	if p.before.Graph.TripleCount() == 0 {
		return
	}
	restored := spill.Make[bool](p.account, len(p.draft.Deletes))
	for _, s := range p.assert {
		if p.before.Graph.HasQuad(s.Quad) {
			p.rest++
			if at, found := p.draft.FindDelete(s.Quad); found && !restored[at] {
				restored[at] = true
				p.rest++
			}
		}
	}
	p.moves -= p.rest
}

// ErrRootTaken says that another host has added a root while this one was reading files of the same path.
var ErrRootTaken = errors.New("another host has just indexed the same path")

func putRoots(tx *store.Tx, roots []store.Root) error {
	if len(roots) == 0 {
		return nil
	}
	stored := map[string]store.Root{}
	for _, root := range tx.Roots() {
		stored[root.Path] = root
	}
	for _, root := range roots {
		if stored[root.Path].Foreign(root.Host) {
			return ErrRootTaken
		}
		tx.PutRoot(root)
	}
	return nil
}

// compare retracts what a source no longer states, and blanks out of now what it stated already.
// It returns how many statements were stored.
func (p *Plan) compare(source store.SourceID, stored iter.Seq[store.Statement], now []store.Statement) int {
	scratch := p.before.Graph.Memory().Open()
	defer scratch.Close()
	var old []store.Statement
	if p.before.Graph.TripleCount() > 0 { // which spares a first load one query for each file
		for s := range stored {
			old = spill.Append(scratch, old, s)
		}
	}
	kept := spill.Make[bool](scratch, len(old))
	for i := range now {
		now[i].Source = source
		if at, found := slices.BinarySearchFunc(old, now[i], store.Statement.Compare); found {
			kept[at], now[i] = true, store.Statement{}
		}
	}
	for i, s := range old {
		if !kept[i] {
			p.retract = spill.Append(p.account, p.retract, s)
		}
	}
	return len(old)
}

// A move costs about bulkRatio times as much to maintain as a statement does to build in bulk, or to be
// given another source. Below minBulk moves, either way is quick.
const (
	bulkRatio = 8
	minBulk   = 5000
)

// Large reports whether a bulk build is quicker than maintenance.
func (p *Plan) Large() bool {
	cost := p.moves*bulkRatio + p.rest
	return cost >= minBulk*bulkRatio && cost > p.before.Graph.TripleCount()
}

// exceeds reports whether maintenance may take more memory than a change of that [graph.Change.Size].
func (p *Plan) exceeds(most int) bool {
	size, counted := p.moves+p.rest/2, map[graph.NodeID]bool{} // PostgreSQL holds all rows until the commit
	for i := 0; i < len(p.assert) && size <= most; i++ {
		q := p.assert[i].Quad
		for _, id := range [...]graph.NodeID{q.S, q.P, q.O, q.G} {
			if id >= p.before.Graph.Limit() && !counted[id] {
				size, counted[id] = size+graph.TermSize(p.draft.Term(id)), true
			}
		}
	}
	return size > most
}

// Maintain writes the plan path by path, and returns the next generation and the change that makes
// it. If only the sources of some quads change, the change is nil and there is no new generation.
//
// Under a memory limit it takes no more than a change of that [graph.Change.Size] does. If that is too
// little it returns no generation, and the plan is left to [Plan.Merge].
func (p *Plan) Maintain(most int) (*fullpath.Index, *graph.Change) {
	tx, g := p.tx, p.before.Graph
	if g.Memory() != nil && p.exceeds(most) {
		return nil, nil
	}
	unstated := tx.Retract(p.retract)
	for _, q := range p.draft.Deletes {
		tx.Purge(q)
	}
	for _, q := range unstated {
		p.draft.Delete(q)
	}
	after, change := p.before, p.draft.Change(store.Quads(slices.Values(p.assert)))
	if change.Empty() {
		change = nil
	} else {
		r := maintain.ApplyWithin(p.before, change, most+most/2)
		if r == nil {
			return nil, nil // what has been removed so far, Merge would leave out anyway
		}
		after = r.Index
		tx.Advance(store.Update{
			Step:   store.Step{Change: change, Templates: r.Templates},
			Before: g, After: after.Graph, RemovedPaths: r.Removed, AddedPaths: r.Added,
		})
	}
	for _, s := range p.assert {
		s.Quad = p.draft.Settle(s.Quad)
		tx.Assert(s)
	}
	return after, change
}
