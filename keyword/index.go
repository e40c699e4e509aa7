// Package keyword answers keyword queries with small connected subgraphs, best first.
//
// Bleve matches words to the text of nodes and to templates. The query is read in each way that it
// may be meant: which words make a name, which a class and which a predicate. For each reading, a
// group Steiner tree search connects its matches, over the graph as [schema.View] reads it.
// docs/ranking.md has the details.
//
// An [Index] follows one epoch of a graph, and gives a [Searcher] for each generation. Unless a
// result says that it is truncated, it depends only on the graph: not on ids, on the changes that led
// to it, or on what has been flushed.
package keyword

import (
	"context"
	"sync"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/thesaurus"
	"github.com/keytrail/keytrail/keyword/internal/postings"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// Options says where other words for a word come from.
type Options struct {
	// WordNet is the folder of WordNet's database files, or "off". If it is empty, WordNet is used if
	// it is where Debian's wordnet-base puts it.
	WordNet string
	// Synonyms names a file with lines such as "sofa, couch" or "nyc => new york".
	Synonyms string
}

// An Index is the text index of one epoch of a graph.
type Index struct {
	text      *postings.Index
	thesaurus *thesaurus.Thesaurus
	memo      reading.Memo
	schema    *schema.Schema // of the latest generation; only Advance uses it
}

// Open opens the index in dir, which is its alone, and brings it up to date with paths. It builds the
// index anew if it is absent, damaged, of another epoch or ahead of the graph.
func Open(ctx context.Context, dir string, paths *fullpath.Index, opts Options) (*Index, error) {
	t, err := thesaurus.Open(opts.WordNet, opts.Synonyms)
	if err != nil {
		return nil, err
	}
	// One reads all of Bleve's files and the other all nodes, so they go side by side.
	x := &Index{thesaurus: t}
	var surveying sync.WaitGroup
	surveying.Go(func() { x.schema = schema.New(paths.Graph, t) })
	x.text, err = postings.Open(ctx, dir, paths)
	if surveying.Wait(); err != nil {
		t.Release()
		return nil, err
	}
	return x, nil
}

// Advance returns the searcher of the next generation, which the caller must close. The one writer
// calls it with every change in turn, and with nil for the generation that it last gave or opened
// with. It costs only the change, which stays in memory until Flush.
func (x *Index) Advance(paths *fullpath.Index, change *graph.Change) *Searcher {
	x.schema = x.schema.Advance(paths.Graph, change)
	x.thesaurus.Retain()
	return &Searcher{reading.Sources{
		Paths: paths, Text: x.text.Advance(paths, change), Schema: x.schema, Thesaurus: x.thesaurus, Memo: &x.memo,
	}}
}

// Flush writes to Bleve what s holds in memory, and removes what is no longer in use. It may run
// while Advance does. What is never flushed is not lost: the next Open catches up. If it fails, searchers
// stay right, and the next call opens or builds the folder again.
func (x *Index) Flush(ctx context.Context, s *Searcher) error { return x.text.Flush(ctx, s.src.Text) }

// WordNet returns the folder of the WordNet in use, or "" if it is off.
func (x *Index) WordNet() string { return x.thesaurus.WordNet() }

// Close closes the index. Its searchers stay usable until they are closed themselves.
func (x *Index) Close() error {
	x.thesaurus.Release()
	return x.text.Close()
}

// A Searcher searches one generation, and is safe for concurrent use.
type Searcher struct{ src reading.Sources }

// begin returns a searcher with memory of its own, for one query. Under a memory limit it may have to wait.
func (s *Searcher) begin(ctx context.Context) (own *Searcher, end func(), err error) {
	own = &Searcher{s.src}
	own.src.Account, end, err = s.src.Paths.Graph.Memory().Admit(ctx)
	return own, end, err
}

// Close releases the searcher's hold on the files of Bleve and WordNet.
func (s *Searcher) Close() {
	s.src.Thesaurus.Release()
	s.src.Text.Close()
}

// Check returns an error unless the text index equals what a rebuild gives.
func (s *Searcher) Check(ctx context.Context) error { return s.src.Text.Check(ctx) }

// Label returns what to call a node, a class or a predicate: in the language asked for if the graph
// has it, and else in untagged text, in English, or in any language.
func (s *Searcher) Label(id graph.NodeID, lang string) string { return s.src.Schema.Label(id, lang) }

// Schema returns how the searcher's generation of the graph reads.
func (s *Searcher) Schema() *schema.Schema { return s.src.Schema }
