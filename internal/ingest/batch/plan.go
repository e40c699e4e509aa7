package batch

import (
	"cmp"
	"errors"
	"slices"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/maintain"
)

// A Plan is the difference between a batch and the stored statements.
type Plan struct {
	account *spill.Account
	tx      *store.Tx
	before  *fullpath.Index
	purge   []graph.Quad      // in the graph's ids
	retract []store.Statement // in the graph's ids
	assert  []store.Statement // in the ids of terms
	terms   *graph.Dictionary
	ids     []graph.NodeID // for each id of terms, the graph's, once it has been looked up
}

// Plan writes the batch's roots and sources, and works out which statements must change. The index
// must be that of the transaction's generation. The batch is used up, and is only to be closed.
func (b *Batch) Plan(tx *store.Tx, before *fullpath.Index) (*Plan, error) {
	b.account = cmp.Or(b.account, before.Graph.Memory().Open())
	b.terms.Account = b.account // a bulk build adds all the graph's terms
	p := &Plan{account: b.account, tx: tx, before: before, terms: new(b.terms), assert: b.statements}
	for _, root := range b.forgotten {
		tx.DropRoot(root)
	}
	if err := putRoots(tx, b.roots); err != nil {
		return nil, err
	}
	for _, q := range b.deletes {
		if ids := p.find(q); before.Graph.HasQuad(ids) {
			p.purge = spill.Append(p.account, p.purge, ids)
		}
	}
	for _, f := range b.files {
		if source := tx.PutSource(f.source); f.restated {
			p.compare(source, p.assert[f.from:f.to])
		}
	}
	p.assert = slices.DeleteFunc(p.assert, func(s store.Statement) bool { return s.S == graph.None })
	for _, path := range b.gone {
		if source, found := tx.DropSource(path); found {
			p.compare(source, nil)
		}
	}
	*b = Batch{account: b.account}
	return p, tx.Err()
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
func (p *Plan) compare(source store.SourceID, now []store.Statement) {
	scratch := p.before.Graph.Memory().Open()
	defer scratch.Close()
	var old []store.Statement
	for s := range p.tx.StatedBy(source) {
		old = spill.Append(scratch, old, s)
	}
	kept := spill.Make[bool](scratch, len(old))
	for i := range now {
		now[i].Source = source
		if len(old) == 0 {
			continue
		}
		s := store.Statement{Quad: p.find(now[i].Quad), Source: source}
		if at, found := slices.BinarySearchFunc(old, s, store.Statement.Compare); found {
			kept[at], now[i] = true, store.Statement{}
		}
	}
	for i, s := range old {
		if !kept[i] {
			p.retract = spill.Append(p.account, p.retract, s)
		}
	}
}

// find returns a quad of the batch in the graph's ids. A term that the graph lacks gets an id that is
// not in use, so that the quad matches nothing.
func (p *Plan) find(q graph.Quad) graph.Quad {
	if p.ids == nil {
		p.ids = spill.Make[graph.NodeID](p.account, int(p.terms.Limit()))
	}
	g := p.before.Graph
	for _, id := range []*graph.NodeID{&q.S, &q.P, &q.O, &q.G} {
		if *id != graph.None && p.ids[*id] == graph.None {
			if p.ids[*id] = g.Lookup(p.terms.Term(*id)); p.ids[*id] == graph.None {
				p.ids[*id] = g.Limit()
			}
		}
		*id = p.ids[*id]
	}
	return q
}

// A statement costs about bulkRatio times as much to maintain as to build in bulk. Below minBulk
// statements, either way is quick.
const (
	bulkRatio = 8
	minBulk   = 5000
)

// Large reports whether a bulk build is quicker than maintenance.
func (p *Plan) Large() bool {
	n := p.statements()
	return n >= minBulk && n*bulkRatio >= p.before.Graph.TripleCount()
}

func (p *Plan) statements() int { return len(p.purge) + len(p.retract) + len(p.assert) }

// exceeds reports whether maintenance may take more memory than a change of that [graph.Change.Size].
func (p *Plan) exceeds(most int) bool {
	g, size, counted := p.before.Graph, p.statements(), map[graph.NodeID]bool{graph.None: true}
	spell := func(object rdf.Term) { size += len(object) / graph.EntryBytes }
	for i := 0; i < len(p.purge) && size <= most; i++ {
		spell(g.Term(p.purge[i].O))
	}
	for i := 0; i < len(p.retract) && size <= most; i++ {
		spell(g.Term(p.retract[i].O))
	}
	for i := 0; i < len(p.assert) && size <= most; i++ {
		q := p.assert[i].Quad
		spell(p.terms.Term(q.O))
		for _, id := range [...]graph.NodeID{q.S, q.P, q.O, q.G} {
			if term := p.terms.Term(id); !counted[id] && g.Lookup(term) == graph.None {
				size, counted[id] = size+graph.TermSize(term), true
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
	var deletes []rdf.Quad
	for _, q := range tx.Retract(p.retract) {
		deletes = append(deletes, g.Spell(q))
	}
	for _, q := range p.purge {
		tx.Purge(q)
		deletes = append(deletes, g.Spell(q))
	}
	inserts := make([]rdf.Quad, len(p.assert))
	for i, s := range p.assert {
		inserts[i] = p.terms.Spell(s.Quad)
	}

	after, change := p.before, g.Diff(deletes, inserts)
	if change.Empty() {
		change = nil
	} else {
		r := maintain.ApplyWithin(p.before, change, 2*most)
		if r == nil {
			return nil, nil // what has been retracted so far, Merge would leave out anyway
		}
		after = r.Index
		tx.Advance(store.Update{
			Step:   store.Step{Change: change, Templates: r.Templates},
			Before: g, After: after.Graph, RemovedPaths: r.Removed, AddedPaths: r.Added,
		})
	}
	for i, s := range p.assert {
		s.Quad, _ = after.Graph.Find(inserts[i])
		tx.Assert(s)
	}
	return after, change
}
