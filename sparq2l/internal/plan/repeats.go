package plan

import (
	"slices"

	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// A demand says how much of some solutions the rest of the query looks at. The zero demand is all of them.
//
// Under DISTINCT, ASK or EXISTS only different solutions matter. A join may then drop repeats as soon as a
// variable is no longer needed, so that :k/:k/:k costs its edges three times, and not all of its walks.
type demand struct {
	distinct bool
	read     algebra.Vars // what tells two solutions apart, if distinct
}

// distinctOn returns the demand for the different values of some variables of op and of expressions on it.
// Where a repeat would give a new value, as with BNODE(), it is the demand for all.
func (p *planner) distinctOn(op algebra.Op, vars []*ast.Var, exprs ...ast.Expr) demand {
	s, read := p.scopes.Of(op), p.scopes.OfExpr(exprs...)
	return demand{!s.Volatile && !s.Endless && !read.Volatile, read.Mentioned.Or(algebra.VarsOf(vars...))}
}

// demandOf returns what a group needs of its input.
func (p *planner) demandOf(op *algebra.Group) demand {
	vars := slices.Clone(op.Keys)
	var args []ast.Expr
	for _, a := range op.Aggregates {
		switch {
		case !a.Distinct && a.Name != "MIN" && a.Name != "MAX" && a.Name != "SAMPLE":
			return demand{}
		case a.Arg == nil:
			vars = append(vars, op.Visible...)
		default:
			args = append(args, a.Arg)
		}
	}
	return p.distinctOn(op.Input, vars, args...)
}

func (k known) demanding(d demand) known {
	k.demand = d
	return k
}

// reading returns k for a part after which more variables are read.
func (k known) reading(vars algebra.Vars) known {
	if k.distinct {
		k.read = k.read.Or(vars)
	}
	return k
}

// A stage is the steps for one operand or condition of a join.
type stage struct {
	steps        Steps
	binds, reads algebra.Vars
	costly       bool // it reads the graph for each solution, so repeats are worth dropping before it
}

// pipeline strings stages together.
func (k known) pipeline(stages []stage) (steps Steps) {
	bare := len(stages) // how many are left as they are
	if k.distinct {
		if bare = 0; k.opensGraph {
			bare = min(1, len(stages))
		}
	}
	for _, s := range stages[:bare] {
		steps = append(steps, s.steps...)
	}
	return append(steps, withoutRepeats(semiJoins(stages[bare:], k.read), k.read)...)
}

// liveAt returns, for each stage and for the end, the variables that are read there or later.
func liveAt(stages []stage, read algebra.Vars) []algebra.Vars {
	live := append(make([]algebra.Vars, len(stages)), read)
	for i, s := range slices.Backward(stages) {
		live[i] = live[i+1].Or(s.reads)
	}
	return live
}

// semiJoins makes one stage of each run whose variables nothing after it reads. Its first match is enough.
func semiJoins(stages []stage, read algebra.Vars) (joined []stage) {
	live := liveAt(stages, read)
	for i := 0; i < len(stages); i++ {
		joined = append(joined, stages[i])
		var binds, reads algebra.Vars
		for j := i; j < len(stages) && !stages[i].binds.Empty() && !binds.Meets(read); j++ {
			if binds, reads = binds.Or(stages[j].binds), reads.Or(stages[j].reads); !binds.Meets(live[j+1]) {
				step := &SemiJoin{Steps: withoutRepeats(stages[i:j+1], algebra.Vars{})}
				joined[len(joined)-1], i = stage{steps: Steps{step}, reads: reads, costly: true}, j
				break
			}
		}
	}
	return joined
}

// withoutRepeats drops repeats before each costly stage by which some variable has been read for the last time.
func withoutRepeats(stages []stage, read algebra.Vars) (steps Steps) {
	var bound algebra.Vars
	live := liveAt(stages, read)
	for i, s := range stages {
		if s.costly && !bound.Within(live[i]) {
			bound = bound.And(live[i])
			steps = Steps{&Reduce{steps, bound.Slots()}}
		}
		steps, bound = append(steps, s.steps...), bound.Or(s.binds)
	}
	return steps
}
