// Package eval runs plans over the ids of one graph.
//
// A plan is compiled into closures that push solutions forward. They share one row of ids: a step
// binds its variables, calls the next step, and unbinds them, so a solution costs no allocation and a
// query ends as soon as its consumer has had enough. No step runs twice at once, so each keeps its
// scratch space from one call to the next.
package eval

import (
	"cmp"
	"context"
	"hash/maphash"
	"time"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/lusolve"
	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/decoded"
	"github.com/keytrail/keytrail/sparq2l/internal/fault"
	"github.com/keytrail/keytrail/sparq2l/internal/plan"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// The limits of a request whose Env sets none.
const (
	DefaultTimeout   = time.Minute
	DefaultMaxMemory = 512 << 20
)

// An Env is all that a request needs from outside. Only Graph is required.
type Env struct {
	Graph *graph.Graph
	// Sequence returns the path sequence at hand, which may be nil or behind. CurrentSequence returns
	// one that is not, for p-expressions. They are called only for queries that ask about paths.
	Sequence        func(context.Context, *graph.Graph) *lusolve.Sequence
	CurrentSequence func(context.Context, *graph.Graph) (*lusolve.Sequence, error)
	// Match returns up to limit entities that keywords find, best first, and whether there may be more.
	Match func(ctx context.Context, words string, limit int) (entities []graph.NodeID, more bool, err error)
	// Folder returns the folder or path node of that name, or nil.
	Folder func(name string) (*Folder, error)

	// PlainDefault leaves the named graphs out of the default graph, which is otherwise their union.
	PlainDefault bool
	// DefaultGraphs and NamedGraphs are the protocol's dataset. If either is given, they replace FROM.
	DefaultGraphs, NamedGraphs []rdf.Term

	Timeout   time.Duration
	MaxMemory int // bytes of intermediate results

	minBulk int // lets tests reach that code on small graphs
}

// A step goes on with the solution in its frame's row, and leaves the row as it found it. It returns
// false if no more solutions are wanted, or the run has failed.
type step func() bool

// A run is the state of one evaluation.
type run struct {
	ctx      context.Context
	env      *Env
	g        *graph.Graph
	dataset  dataset
	declared int // the slots of the request
	slots    int // those of the plan being run
	seed     maphash.Seed

	err     error // the first; no solution may leave the run after it
	partial error // why solutions may be missing, although the run goes on to its end
	work    int   // steps done, each about as long as reading an edge
	lookAt  int   // the work at which to look at the context again

	account                // of what lasts as long as the run
	held    int            // by all of its accounts
	shared  *spill.Account // tells the process of that

	decoded   decoded.Values
	own       []ownTerm
	ids       map[rdf.Term]id // of those
	numbers   []knownNumber
	walks     map[id]trail.Walk
	quotes    map[id]string
	spelling  []byte // scratch space for the literal of a path
	matches   map[id]*matches
	current   *lusolve.Sequence // of g, once a p-expression has needed it
	functions value.Context
	solutions uint64 // counts those that have been extended

	// methods is set when the run serves to explain a plan, and then notes how paths are found.
	methods map[*plan.Trails]string
}

// limited returns a context that ends at the time limit, with an error that says so.
func (env *Env) limited(ctx context.Context) (context.Context, context.CancelFunc) {
	limit := cmp.Or(env.Timeout, DefaultTimeout)
	late := fault.New(fault.ErrLimit, "the request ran for longer than the time limit of %v; narrow its patterns or add a LIMIT", limit)
	return context.WithTimeoutCause(ctx, limit, late)
}

// newRun returns a run, which the caller must close.
func newRun(ctx context.Context, env *Env, request *ast.Request) *run {
	r := &run{ctx: ctx, env: env, shared: env.Graph.Memory().Open(), declared: request.Slots, seed: maphash.MakeSeed()}
	r.account = account{run: r}
	r.use(env.Graph)
	r.functions = value.Context{Base: request.Base, Now: time.Now(), Fail: func(err error) { r.fail(err) }, Spend: r.spend}
	return r
}

func (r *run) close() { r.shared.Close() }

// fail ends the run. It returns false, for a step to return in turn.
func (r *run) fail(err error) bool {
	r.err, r.lookAt = cmp.Or(r.err, context.Cause(r.ctx), err), 0
	return false
}

// outcome returns why the solutions of a finished run are not all that there are, or nil.
func (r *run) outcome() error { return cmp.Or(r.err, r.partial) }

// lookEvery is how much work is done between two looks at the context.
const lookEvery = 1 << 10

// spend counts work, and reports whether to go on. Every loop whose length the request or the data
// decides calls it.
func (r *run) spend(work int) bool {
	r.work += work
	return r.work < r.lookAt || r.alive()
}

// tick is spend for one step.
func (r *run) tick() bool { return r.spend(1) }

// alive looks at the context, and reports whether to go on.
func (r *run) alive() bool {
	if r.err != nil || r.ctx.Err() != nil {
		return r.fail(nil)
	}
	r.lookAt = r.work + lookEvery
	return true
}

// bytesPerStep is how much text is read or copied in one step of work.
const bytesPerStep = 64

// names returns the meanings of bare names in the run's graph.
func (r *run) names() algebra.Names {
	return algebra.Names{Context: r.ctx, Graph: r.g, Charge: r.charge}
}
