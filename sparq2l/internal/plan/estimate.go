package plan

import (
	"math"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// Guesses, where the graph has no count to go by.
const (
	likelyToPass   = 0.5 // of a test of a value that is already bound
	likelyToMatch  = 0.1 // of a search for a constant among the values of a variable
	keywordMatches = 100
	closureDepth   = 10 // how many times more a repeated link reaches than a single one
)

// estimate returns how many solutions op is expected to yield for given values of the bound variables.
func (p *planner) estimate(op algebra.Op, bound algebra.Vars) float64 {
	free := func(n ast.Node) bool { return n.Var != nil && !bound.Has(n.Var) }
	orTest := func(rows float64, free bool) float64 {
		if free {
			return rows
		}
		return min(rows, likelyToPass)
	}
	switch op := op.(type) {
	case *ast.Triple:
		return p.counts.triple(op, free(op.S), free(op.P), free(op.O))
	case *ast.PropertyPath:
		return orTest(p.counts.closure(op, free(op.S), free(op.O)), free(op.S) || free(op.O))
	case *ast.Values:
		return orTest(float64(len(op.Rows)), !p.scopes.Of(op).Certain.Meets(bound))
	case *algebra.Match:
		return orTest(keywordMatches, free(op.Subject))
	case *algebra.Members:
		return orTest(float64(len(op.IDs)), free(op.Node))
	case *algebra.TripleTerm:
		whole := true
		op.Pattern.Leaves(func(n ast.Node) { whole = whole && !free(n) })
		if whole || bound.Has(op.Var) {
			return likelyToPass
		}
		return float64(p.counts.g.Limit()) + float64(p.counts.g.TripleCount()) // it must look at every term
	case *algebra.Join:
		return p.estimateJoin(op, bound)
	case *algebra.Union:
		rows := 0.0
		for _, branch := range op.Ops {
			rows += p.estimate(branch, bound)
		}
		return rows
	case *algebra.LeftJoin:
		return p.estimate(op.Left, bound)
	case *algebra.Minus:
		return p.estimate(op.Left, bound)
	case *algebra.Filter:
		return p.estimate(op.Input, bound) * likelyToPass
	case *algebra.Extend:
		return p.estimate(op.Input, bound)
	case *algebra.Graph:
		return min(p.estimate(op.Input, bound), p.counts.graphSize(op.Name, free(op.Name)))
	case *algebra.Group:
		if len(op.Keys) == 0 {
			return 1
		}
		return p.estimate(op.Input, bound)
	case *algebra.Select:
		rows := p.estimate(op.Input, bound.And(algebra.VarsOf(op.Vars...)))
		if op.Limit != ast.NoLimit {
			rows = min(rows, float64(op.Limit))
		}
		return rows
	}
	return math.MaxFloat32 // a path variable
}

// estimateJoin takes a nested join to be as large as its smallest operand. To order it in earnest for
// each place that it might take would cost time exponential in the nesting.
func (p *planner) estimateJoin(op *algebra.Join, bound algebra.Vars) float64 {
	rows := 1.0
	for i, operand := range op.Ops {
		if r := p.estimate(operand, bound); i == 0 || r < rows {
			rows = r
		}
	}
	return rows
}

// counts reads estimates off the graph's sorted lists. They are exact for a pattern's constants.
type counts struct {
	g       *graph.Graph
	matches map[[3]rdf.Term]float64
	domains map[*ast.Var][]graph.NodeID
	spreads map[rdf.Term]spread // by predicate, and under "" for the whole graph
}

// A spread is over how many terms some triples range.
type spread struct{ subjects, objects float64 }

func newCounts(g *graph.Graph) counts {
	nodes := float64(g.NodeCount())
	return counts{g, map[[3]rdf.Term]float64{}, map[*ast.Var][]graph.NodeID{}, map[rdf.Term]spread{"": {nodes, nodes}}}
}

// triple divides the matches of the constants by the number of values that each bound variable has.
func (c counts) triple(t *ast.Triple, freeS, freeP, freeO bool) float64 {
	constants := [3]rdf.Term{t.S.Term, t.P.Term, t.O.Term}
	rows, known := c.matches[constants]
	if !known {
		rows = float64(c.count(t.S.Term, t.P.Term, t.O.Term))
		c.matches[constants] = rows
	}
	if domain := c.domains[t.O.Var]; domain != nil && !freeO && t.S.Var != nil && t.P.Term != "" {
		rows, freeO = c.perValue(c.g.Lookup(t.P.Term), domain), true
	}
	if t.S.Var != nil && !freeS {
		rows /= max(1, c.spread(t.P.Term).subjects)
	}
	if t.P.Var != nil && !freeP {
		rows /= float64(max(1, len(c.g.Predicates())))
	}
	if t.O.Var != nil && !freeO {
		rows /= max(1, c.spread(t.P.Term).objects)
	}
	return rows
}

func (c counts) count(s, p, o rdf.Term) int {
	g := c.g
	var edges []graph.Edge
	switch {
	case s != "":
		edges = g.Out(g.Lookup(s))
	case o != "":
		edges = g.In(g.Lookup(o))
	case p != "":
		return g.PairCount(g.Lookup(p))
	default:
		return g.TripleCount()
	}
	if p != "" {
		edges = graph.With(edges, g.Lookup(p))
	}
	if s != "" && o != "" {
		return min(len(edges), 1)
	}
	return len(edges)
}

// spread counts a predicate's distinct subjects and objects from a few evenly spaced triples: a term
// with n of the triples adds 1/n for each.
func (c counts) spread(predicate rdf.Term) spread {
	const samples = 16
	s, known := c.spreads[predicate]
	if known {
		return s
	}
	p := c.g.Lookup(predicate)
	pairs := c.g.Pairs(p)
	n := min(samples, len(pairs))
	for i := range n {
		pair, share := pairs[(2*i+1)*len(pairs)/(2*n)], float64(len(pairs))/float64(n)
		s.subjects += share / float64(len(graph.With(c.g.Out(pair.Subject()), p)))
		s.objects += share / float64(len(graph.With(c.g.In(pair.Object()), p)))
	}
	c.spreads[predicate] = s
	return s
}

// share returns about what part of a predicate's triples have an object that passes a test, and never 0.
func (c counts) share(predicate rdf.Term, test func(value.Value) bool) float64 {
	const samples = 32
	pairs, passed := c.g.Pairs(c.g.Lookup(predicate)), 0.25
	n := min(samples, len(pairs))
	for i := range n {
		if test(value.Of(c.g.Peek(pairs[(2*i+1)*len(pairs)/(2*n)].Object()))) {
			passed++
		}
	}
	return passed / (float64(n) + 0.25)
}

func (c counts) closure(path *ast.PropertyPath, freeS, freeO bool) float64 {
	if domain := c.domains[path.S.Var]; domain != nil && freeS && path.O.Var == nil {
		return float64(len(domain))
	}
	rows := 1.0
	if freeS && freeO {
		rows = float64(c.g.NodeCount())
	}
	path.Path.Leaves(func(link ast.Link) {
		t := ast.Triple{S: path.S, O: path.O}
		if !link.Negated {
			t.P.Term = link.Predicates[0]
		}
		if link.Inverse {
			t.S, t.O = t.O, t.S
			rows += closureDepth * c.triple(&t, freeO, true, freeS)
		} else {
			rows += closureDepth * c.triple(&t, freeS, true, freeO)
		}
	})
	return rows
}

// graphSize returns how many triples the graph of that name has, or is likely to have.
func (c counts) graphSize(name ast.Node, free bool) float64 {
	switch {
	case free:
		return math.Inf(1)
	case name.Var == nil:
		return float64(len(c.g.Named(c.g.Lookup(name.Term))))
	}
	return float64(c.g.TripleCount()) / float64(max(1, len(c.g.Graphs())))
}
