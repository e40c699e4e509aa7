// Package plan turns algebra into pipelines of steps, in the order that the graph's counts suggest.
//
// A step takes the solution so far and yields its extensions, so a join is one step after another and
// each looks up only what fits. That is right as long as a step is not swayed by variables that the
// algebra keeps from it; [Hide] keeps them from it. Where the solution so far gives a part nothing to
// look up by, the part is evaluated once into a [Table] and joined by hash.
package plan

import (
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// A Plan is a query ready to run.
type Plan struct {
	Root  *Select
	Slots int
	Paths bool // whether it has a Trails step
}

// A Step is one of the types below.
type Step any

// Steps is a pipeline. An empty one yields the solution that it is given.
type Steps []Step

// The steps. Variables are given by slot where only the evaluator needs them.
type (
	// Lookup yields the matches of an *ast.Triple, *ast.PropertyPath, *ast.Values, *algebra.Match,
	// *algebra.Members or *algebra.TripleTerm.
	Lookup struct {
		Pattern algebra.Op
		Rows    float64 // expected for each solution that comes in
	}
	// Ordered binds a variable to each object of a predicate: in the order of ORDER BY if Sorted, and else by id.
	// If Within is set, it leaves out most of those that are not in that range. Later steps match the triples
	// and test the values.
	Ordered struct {
		Predicate          rdf.Term
		Var                *ast.Var
		Within             *value.Range
		Sorted, Descending bool
		Rows               float64
	}
	// Filter lets a solution pass if the condition holds.
	Filter struct {
		Condition ast.Expr
		Only      *ast.Var // the variable whose value alone decides it, if there is one
	}
	// Extend binds variables to computed values.
	Extend struct{ Bindings []ast.Binding }
	// Optional yields what its steps yield, or else the solution as it came.
	Optional struct{ Steps Steps }
	// Without lets a solution pass if its steps yield nothing.
	Without struct{ Steps Steps }
	// SemiJoin lets a solution pass, once, if its steps yield anything.
	SemiJoin struct{ Steps Steps }
	// Reduce yields what its steps yield, but may drop a solution whose slots repeat those of an earlier one.
	Reduce struct {
		Steps Steps
		Slots []int
	}
	// Bulk yields what its steps yield, which bind the slots. It works ahead, in batches and on
	// several cores. The first step is a triple pattern.
	Bulk struct {
		Steps Steps
		Slots []int
	}
	// Minus lets a solution pass unless a row of the table is compatible and shares a variable with it.
	Minus struct {
		Table  *Table
		Shared []int
	}
	// Union yields what each of its branches yields.
	Union struct{ Branches []Steps }
	// Hide runs its steps with some variables unbound, and joins on them afterwards.
	Hide struct {
		Slots []int
		Steps Steps
	}
	// Graph runs its steps in a named graph. If they begin with a triple pattern, each match tells
	// which graphs to go on in, and the others are never tried.
	Graph struct {
		Name      ast.Node
		Steps     Steps
		ByPattern bool
	}
	// Table joins with rows that its steps yield once. Within EXISTS they yield them once for each
	// value of the Mentioned variables. If Build is set, only rows for which it may equal Probe are tried.
	Table struct {
		Steps              Steps
		Columns, Mentioned []int
		Build, Probe       ast.Expr
	}
	// Trails lists the paths of a path variable. It takes in all the rows that say where paths may
	// start and end before it lists any, so that the shortest of all come first.
	Trails struct {
		Pattern *ast.PathTriple
		// Starts is set where the sources pair each start with ends of its own, which may be a great many
		// pairs. It yields the starts, and the sources are then evaluated for one start at a time.
		Starts           Steps
		Sources, Targets *Table     // evaluated within the solution so far
		Conditions       []ast.Expr // may prune the search; Filter steps check them all the same
		Arguments        []int      // the other variables of the conditions
		// Through, if set, is one more condition: containsAny of these. Rows that differ only in them
		// share one search, for the paths through any of their values.
		Through []ast.Node
	}
	// Group yields one solution for each group of those of its steps.
	Group struct {
		Steps      Steps
		Columns    []*ast.Var // what COUNT(DISTINCT *) looks at
		Keys       []*ast.Var
		Aggregates []*ast.Aggregate
		// Counted, if set, is a last pattern after the steps. All aggregates merely count its matches.
		Counted *ast.Triple
		// Clustered, if set, is a variable whose equal values come one after another.
		Clustered *ast.Var
		// FirstOnly says that the first solution settles all aggregates.
		FirstOnly bool
	}
	// Select is a query or a subquery. If Presorted, its steps yield in the order of the first sort key.
	Select struct {
		Steps         Steps
		OrderBy       []ast.SortKey
		Presorted     bool
		Vars          []*ast.Var
		Distinct      bool
		Offset, Limit int
	}
)

// TripleOf returns the triple pattern that a step looks up, or nil.
func TripleOf(step Step) (t *ast.Triple) {
	if lookup, ok := step.(*Lookup); ok {
		t, _ = lookup.Pattern.(*ast.Triple)
	}
	return t
}

// Exists takes the place of an *algebra.Exists in an expression. Its steps see the values of the
// Mentioned variables as constants.
type Exists struct {
	Steps     Steps
	Mentioned []int
}

func (*Exists) String() string { return "EXISTS {…}" }
