// Package sparq2l is the query language: SPARQL 1.2 Query and Update, the path variables of "SPARQ2L:
// Towards Support for Subgraph Extraction Queries in RDF Databases", and the folder and path nodes of
// FPSPARQL.
//
// A text passes through the packages under internal: parser makes an ast, algebra gives it its meaning,
// plan orders it by the graph's counts, eval streams over ids with the help of value, and results
// writes what comes out.
//
// It promises that:
//   - a request reads one graph and changes nothing: what it would write, it returns;
//   - it never reads a file or the network;
//   - it ends when its context does, and within the limits of its Env;
//   - a result that is cut short ends in an error.
package sparq2l

import (
	"context"
	"io"
	"iter"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/eval"
	"github.com/keytrail/keytrail/sparq2l/internal/fault"
	"github.com/keytrail/keytrail/sparq2l/internal/parser"
	"github.com/keytrail/keytrail/sparq2l/internal/results"
)

type (
	// An Env is the graph that a request runs on, with its limits and all else that it needs.
	Env = eval.Env
	// A Folder is a folder node or a path node.
	Folder = eval.Folder
	// A SyntaxError gives the line and column at which a text goes wrong, and what was expected there.
	SyntaxError = parser.Error
)

// The kinds of error that are the fault of a well-formed request, for use with [errors.Is].
var (
	ErrRefused  = fault.ErrRefused  // it asks for what is never done, or makes no sense for the data
	ErrLimit    = fault.ErrLimit    // it ran into a limit, and any rows so far are not all
	ErrBusy     = fault.ErrBusy     // likewise, but for what other requests hold, so it may succeed later
	ErrNoFolder = fault.ErrNoFolder // it names a folder that does not exist
	ErrTaken    = fault.ErrTaken    // it defines a folder that exists
)

// A Request is a parsed text. It may be run many times, also at once.
type Request struct {
	// Form is "SELECT", "ASK", "CONSTRUCT" or "DESCRIBE" for a query, which [Request.Query] runs;
	// "UPDATE" for [Request.Update]; and "FOLDER" for [Request.Define].
	Form string
	// Text is the text with the base and the prefixes that it took for granted declared before it.
	Text string
	// Warning tells what was accepted though the grammar forbids it.
	Warning string

	tree *ast.Request
}

// Parse reads a text. Relative IRIs resolve against base, which may be empty. The given prefixes, kt:
// and well-known ones such as rdf: need no declaration. An error is a [*SyntaxError].
func Parse(text, base string, prefixes map[string]string) (*Request, error) {
	tree, err := parser.Parse(text, base, prefixes)
	if err != nil {
		return nil, err
	}
	r := &Request{Form: "UPDATE", Text: tree.Assumed + strings.TrimPrefix(text, "\uFEFF"), Warning: tree.Warning, tree: tree}
	if base != "" {
		r.Text = "BASE " + rdf.IRI(base).NTriples() + "\n" + r.Text
	}
	if tree.Query != nil {
		r.Form = [...]string{"SELECT", "ASK", "CONSTRUCT", "DESCRIBE"}[tree.Query.Form]
	} else if tree.Folder != nil {
		r.Form = "FOLDER"
	}
	return r, nil
}

// Update returns the one batch that does what all the operations of an update do. No quad is in both lists.
func (r *Request) Update(ctx context.Context, env *Env) (deletes, inserts []rdf.Quad, err error) {
	if r.Form != "UPDATE" {
		return nil, nil, fault.New(ErrRefused, "the text is no update; send it as a query")
	}
	return eval.Update(ctx, env, r.tree)
}

// Define returns the folder that fconstruct or pconstruct makes. Its name must be free, unless it is
// to replace the folder of that name.
func (r *Request) Define(ctx context.Context, env *Env, replace bool) (*Folder, error) {
	if r.Form != "FOLDER" {
		return nil, fault.New(ErrRefused, "the text is neither fconstruct nor pconstruct")
	}
	return eval.Define(ctx, env, r.tree, replace)
}

// Members returns, in order, the ids of the entities in a folder, at any depth, or on a path node's paths.
// They are truncated if they come from a path node that is.
func Members(ctx context.Context, env *Env, name string) (ids []graph.NodeID, truncated bool, err error) {
	return eval.Members(ctx, env, name)
}

// A Result is a planned query. It is evaluated each time that it is read.
type Result struct {
	// Vars names the columns: SELECT's variables, none for ASK, or "subject", "predicate" and "object".
	Vars []string
	// MediaTypes lists the formats that Write takes, the usual one first.
	MediaTypes []string
	// Raw, if the caller sets it, makes CSV and TSV leave as it is what a spreadsheet would take for a formula.
	Raw bool

	query *eval.Query
	tree  *ast.Request
}

// Query plans a query.
func (r *Request) Query(ctx context.Context, env *Env) (*Result, error) {
	q := r.tree.Query
	if q == nil {
		return nil, fault.New(ErrRefused, "expected SELECT, ASK, CONSTRUCT or DESCRIBE; a text that writes must be sent as an update")
	}
	query, err := eval.Prepare(ctx, env, r.tree)
	if err != nil {
		return nil, err
	}
	result := &Result{Vars: []string{}, MediaTypes: results.MediaTypes(q.Form), query: query, tree: r.tree}
	for _, b := range q.Projection {
		result.Vars = append(result.Vars, b.Var.Name)
	}
	if q.Form == ast.Construct || q.Form == ast.Describe {
		result.Vars = []string{"subject", "predicate", "object"}
	}
	return result, nil
}

// Rows yields the rows as they are found; ASK has one empty row if it is true. An unbound variable is
// the empty term. A row is valid until the next. If there may be more rows than were yielded, the
// last thing yielded is an error.
func (r *Result) Rows(ctx context.Context) iter.Seq2[[]rdf.Term, error] {
	return func(yield func([]rdf.Term, error) bool) {
		wanted := true
		err := r.query.Rows(ctx, func(row []rdf.Term) bool {
			wanted = yield(row, nil)
			return wanted
		})
		if wanted && err != nil {
			yield(nil, err)
		}
	}
}

// Write streams the result to w. After an error, w has got either nothing or a malformed document
// whose last line names the cause.
func (r *Result) Write(ctx context.Context, w io.Writer, mediaType string) error {
	return results.Write(w, mediaType, results.Result{
		Form: r.tree.Query.Form, Vars: r.Vars, Prefixes: r.tree.Prefixes, Raw: r.Raw,
		Rows: func(visit func([]rdf.Term) bool) error { return r.query.PeekRows(ctx, visit) },
	})
}

// Explain returns the plan, one step to a line.
func (r *Result) Explain(ctx context.Context) string { return r.query.Explain(ctx) }
