package keytrail

import (
	"context"
	"errors"
	"io"
	"iter"
	"maps"
	"sync"
	"time"

	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/keyword"
	"github.com/keytrail/keytrail/lusolve"
	"github.com/keytrail/keytrail/maintain"
	"github.com/keytrail/keytrail/sparq2l"
)

// QueryOptions configure a query or an update. The zero value is ready for use.
type QueryOptions struct {
	// PlainDefaultGraph leaves the named graphs out of the default graph, which is otherwise their union.
	PlainDefaultGraph bool
	// DefaultGraphs and NamedGraphs, if either is given, take the place of FROM and FROM NAMED, or of
	// USING and USING NAMED.
	DefaultGraphs, NamedGraphs []string
	// Base is what relative IRIs resolve against.
	Base string
	// Timeout is a minute by default, and MaxMemory, for intermediate results, 512 MiB.
	Timeout   time.Duration
	MaxMemory int
	// Raw writes CSV and TSV for a program: text that a spreadsheet would take for a formula stays as it is.
	Raw bool
}

// A SyntaxError gives the Line and Column at which a query goes wrong, and a Message that says what
// was expected there. It comes wrapped in an [ErrInvalid].
type SyntaxError = sparq2l.SyntaxError

// ErrLimit ends a query or an update that ran out of time or memory. Any rows before it are not all.
var ErrLimit = sparq2l.ErrLimit

// Form tells what a text is, without running it: "SELECT", "ASK", "CONSTRUCT" or "DESCRIBE", which are
// for [DB.Query], or "UPDATE" or "FOLDER" (fconstruct and pconstruct), which are for [DB.Update].
func (db *DB) Form(ctx context.Context, text string, opts QueryOptions) (string, error) {
	request, err := db.parse(ctx, text, opts.Base)
	if err != nil {
		return "", err
	}
	return request.Form, nil
}

// Prefixes returns the namespaces that a query need not declare: well-known ones, and the loaded files'.
func (db *DB) Prefixes(ctx context.Context) (map[string]string, error) {
	declared, err := db.engine.Prefixes(ctx)
	all := rdf.WellKnownPrefixes()
	maps.Copy(all, declared)
	return all, err
}

// A QueryResult is a query planned on one generation, and evaluated each time that it is read. It
// holds that generation until it is closed.
type QueryResult struct {
	// Form is "SELECT", "ASK", "CONSTRUCT" or "DESCRIBE".
	Form string
	// Vars names the columns: SELECT's variables, none for ASK, or "subject", "predicate" and "object".
	Vars []string
	// MediaTypes lists the formats that Write takes, the usual one first: Turtle, N-Triples, RDF/XML
	// and JSON-LD for triples, and SPARQL's results in JSON, XML, CSV and TSV for any form.
	MediaTypes []string
	// Warning tells what was accepted in the text though the grammar forbids it.
	Warning string

	result   *sparq2l.Result
	reading  sync.RWMutex     // Close waits for the readers of the snapshot
	snapshot *engine.Snapshot // nil once closed
}

// Query plans a SPARQL or SPARQ2L query, or an apply. It refuses a text that writes. The caller must
// close the result.
func (db *DB) Query(ctx context.Context, text string, opts QueryOptions) (*QueryResult, error) {
	request, err := db.parse(ctx, text, opts.Base)
	if err != nil {
		return nil, err
	}
	s, err := db.engine.Snapshot()
	if err != nil {
		return nil, err
	}
	result, err := request.Query(ctx, db.env(ctx, s, opts))
	if err != nil {
		s.Release()
		return nil, queryError(err)
	}
	result.Raw = opts.Raw
	return &QueryResult{Form: request.Form, Vars: result.Vars, MediaTypes: result.MediaTypes, Warning: request.Warning, result: result, snapshot: s}, nil
}

// Rows yields the rows as they are found. An unbound variable is the zero Node, and ASK has one empty
// row if it is true. If the rows are cut short, the last thing yielded is an error.
func (r *QueryResult) Rows(ctx context.Context) iter.Seq2[[]Node, error] {
	return func(yield func([]Node, error) bool) {
		err := r.read(func() error {
			for terms, err := range r.result.Rows(ctx) {
				if err != nil || !yield(nodesOf(r.snapshot, terms), nil) {
					return err
				}
			}
			return nil
		})
		if err != nil {
			yield(nil, err)
		}
	}
}

// nodesOf is nodeOf for terms that the graph may lack.
func nodesOf(s *engine.Snapshot, terms []rdf.Term) []Node {
	nodes := make([]Node, len(terms))
	for i, term := range terms {
		if id := s.Graph.Lookup(term); id != 0 && term.Kind() != rdf.KindLiteral {
			nodes[i] = nodeOf(s, id, "")
		} else if term != "" {
			nodes[i] = Node{ID: string(term), Kind: term.Kind().String(), Label: term.Value()}
		}
	}
	return nodes
}

// Write streams the result in one of its MediaTypes. If it fails within the first 32 KiB, w gets
// nothing. If it fails later, w gets a malformed document whose last line names the cause.
func (r *QueryResult) Write(ctx context.Context, w io.Writer, mediaType string) error {
	return r.read(func() error { return r.result.Write(ctx, w, mediaType) })
}

// Explain returns the plan as text, one step to a line, and by which method paths are found.
func (r *QueryResult) Explain(ctx context.Context) (plan string, err error) {
	err = r.read(func() error {
		plan = r.result.Explain(ctx)
		return nil
	})
	return plan, err
}

// Close gives up the generation. It waits for the reads in hand, so a loop over Rows must not call it.
func (r *QueryResult) Close() {
	r.reading.Lock()
	defer r.reading.Unlock()
	if r.snapshot != nil {
		r.snapshot.Release()
		r.snapshot = nil
	}
}

func (r *QueryResult) read(use func() error) error {
	r.reading.RLock()
	defer r.reading.RUnlock()
	if r.snapshot == nil {
		return refuse(ErrClosed, "the query's result is closed")
	}
	return queryError(use())
}

// An UpdateResult tells what an update has changed, or which folder fconstruct or pconstruct has made.
type UpdateResult struct {
	ChangeResult
	Folder *Folder `json:"folder,omitempty"`
	// Warning tells what was accepted in the text though the grammar forbids it.
	Warning string `json:"warning,omitempty"`
}

// Update runs a SPARQL Update, whole or not at all, or an fconstruct or a pconstruct.
func (db *DB) Update(ctx context.Context, text string, opts QueryOptions) (*UpdateResult, error) {
	request, err := db.parse(ctx, text, opts.Base)
	if err != nil {
		return nil, err
	}
	if request.Form == "FOLDER" {
		if err := db.lockFolders(); err != nil {
			return nil, err
		}
		defer db.filing.Unlock()
		return db.define(ctx, request, opts, false)
	}
	result, err := db.edit(ctx, func(s *engine.Snapshot, e *maintain.Edit) (err error) {
		e.Deletes, e.Inserts, err = request.Update(ctx, db.env(ctx, s, opts))
		return err
	})
	if err != nil {
		return nil, queryError(err)
	}
	return &UpdateResult{ChangeResult: *result, Warning: request.Warning}, nil
}

func (db *DB) parse(ctx context.Context, text, base string) (*sparq2l.Request, error) {
	prefixes, err := db.engine.Prefixes(ctx)
	if err != nil {
		return nil, err
	}
	request, err := sparq2l.Parse(text, base, prefixes)
	if err != nil {
		return nil, refuse(ErrInvalid, "%w", err)
	}
	return request, nil
}

// env gives the query language its view of a generation.
func (db *DB) env(ctx context.Context, s *engine.Snapshot, opts QueryOptions) *sparq2l.Env {
	env := &sparq2l.Env{
		Graph:           s.Graph,
		Sequence:        func(ctx context.Context, _ *graph.Graph) *lusolve.Sequence { return s.Sequence(ctx) },
		CurrentSequence: func(ctx context.Context, _ *graph.Graph) (*lusolve.Sequence, error) { return s.CurrentSequence(ctx) },
		Folder: func(name string) (*sparq2l.Folder, error) {
			_, contents, err := db.readFolder(ctx, name)
			return contents, err
		},
		Match: func(ctx context.Context, words string, limit int) ([]graph.NodeID, bool, error) {
			found, err := s.Text.Locate(ctx, words, limit)
			return found.Entities, found.Truncated, err
		},
		PlainDefault: opts.PlainDefaultGraph, Timeout: opts.Timeout, MaxMemory: opts.MaxMemory,
	}
	for _, name := range opts.DefaultGraphs {
		env.DefaultGraphs = append(env.DefaultGraphs, rdf.IRI(name))
	}
	for _, name := range opts.NamedGraphs {
		env.NamedGraphs = append(env.NamedGraphs, rdf.IRI(name))
	}
	return env
}

// queryError gives an error of the query language, or of keyword search, the kind that it has in this package.
func queryError(err error) error {
	switch {
	case errors.Is(err, sparq2l.ErrRefused), errors.Is(err, keyword.ErrLimit):
		return refuse(ErrInvalid, "%w", err)
	case errors.Is(err, sparq2l.ErrBusy):
		return refuse(ErrUnavailable, "%w", err)
	case errors.Is(err, sparq2l.ErrNoFolder):
		return refuse(ErrNotFound, "%w", err)
	case errors.Is(err, sparq2l.ErrTaken):
		return refuse(ErrExists, "%w", err)
	}
	return err
}
