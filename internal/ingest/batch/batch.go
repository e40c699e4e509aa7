// Package batch carries every change to the store, whether it comes from a file, the API or SPARQL Update.
//
// A [Batch] says what the sources state now. [Batch.Plan] compares that with what they stated before,
// and the [Plan] carries out the difference: path by path if it is small, by a bulk build if not.
// A quad stays in the graph until no source states it.
package batch

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/maintain"
)

// A Batch is one atomic change. It numbers terms by itself, so it can be filled while others write.
// The zero Batch is empty, lies on the heap, and is ready to use.
type Batch struct {
	memory  *spill.Limit
	account *spill.Account
	edit    maintain.Edit
	// statements holds those of each file in one run. Until Plan, all of them name the API as source, and have
	// the ids of the edit's dictionary.
	statements []store.Statement
	files      []file
	gone       []string
	roots      []store.Root
	forgotten  []string
}

type file struct {
	source   store.Source
	restated bool // whether the run replaces what the file stated
	from, to int
	amends   *amendment // if it replaces only a part
}

// New returns an empty batch that keeps to a limit, however much it holds. The caller must close it.
func New(memory *spill.Limit) *Batch {
	b := &Batch{memory: memory, account: memory.Open()}
	b.edit.Draft.Terms.Account = b.account
	return b
}

// Close ends the batch, and the plan that was made of it.
func (b *Batch) Close() { b.account.Close() }

// Of returns the batch that deletes and then inserts quads through the API. It lies on the heap, as they do.
func Of(deletes, inserts []rdf.Quad) *Batch {
	return &Batch{edit: maintain.Edit{Deletes: deletes, Inserts: inserts}}
}

// Edit returns the part of the batch that acts on g, which must be the generation that the batch is planned
// on. It deletes from every source, and inserts through the API. All deletes apply before all inserts.
func (b *Batch) Edit(g *graph.Graph) *maintain.Edit {
	b.edit.Graph = g
	return &b.edit
}

// Read inserts the quads that read emits, or none of them if it fails, and returns how many distinct
// ones there were. Their blank nodes get names that no other scope shares.
//
// The quads come through the API, unless [Batch.Restate] gives them to a file.
func (b *Batch) Read(scope string, read func(emit func(rdf.Quad) error) error) (int, error) {
	from, terms := len(b.statements), &b.edit.Draft.Terms
	scratch := b.memory.Open()
	defer scratch.Close()
	blanks := blanks{graph.Dictionary{Account: scratch}}
	var last rdf.Quad
	var q graph.Quad
	intern := func(term, before rdf.Term, id *graph.NodeID) {
		switch {
		case term == before:
		case term.HasBlank():
			*id = blanks.id(term)
		default:
			*id = terms.Intern(term)
		}
	}
	err := read(func(next rdf.Quad) error {
		intern(next.S, last.S, &q.S)
		intern(next.P, last.P, &q.P)
		intern(next.O, last.O, &q.O)
		intern(next.G, last.G, &q.G)
		last = next
		b.statements = spill.Append(b.account, b.statements, store.Statement{Quad: q})
		return nil
	})
	if err != nil {
		b.statements = b.statements[:from]
		return 0, err
	}
	run := b.statements[from:]
	blanks.name(scope, run, terms)
	sortStatements(scratch, run, terms.Limit())
	n := len(slices.Compact(run))
	b.statements = b.statements[:from+n]
	return n, nil
}

// Restate makes the last source.Statements quads that were read all that a file states.
func (b *Batch) Restate(source store.Source) {
	b.files = append(b.files, file{source, true, len(b.statements) - source.Statements, len(b.statements), nil})
}

// Note records what is known of a file, and keeps its statements.
func (b *Batch) Note(source store.Source) { b.files = append(b.files, file{source: source}) }

// Remove drops a file and what it states.
func (b *Batch) Remove(path string) { b.gone = append(b.gone, path) }

// Remember records a root.
func (b *Batch) Remember(root store.Root) { b.roots = append(b.roots, root) }

// Forget drops a root, but none of its files.
func (b *Batch) Forget(root string) { b.forgotten = append(b.forgotten, root) }

// Empty reports whether the batch has nothing to write.
func (b *Batch) Empty() bool {
	e := &b.edit
	edits := len(e.Deletes) + len(e.Inserts) + len(e.Draft.Deletes) + len(e.Draft.Inserts)
	return edits+len(b.statements)+len(b.roots)+len(b.forgotten) == 0 && !b.HasFiles()
}

// HasFiles reports whether the batch changes what is known of any file.
func (b *Batch) HasFiles() bool { return len(b.files)+len(b.gone) > 0 }
