package ast

import "unicode"

// An Expr is a Node, a *Call, an *Exists or a *PathPattern. An aggregate appears as its variable.
type Expr interface{ String() string }

// The functions of SPARQ2L. Each takes a path first.
const (
	Cost        = "COST"
	IsSimple    = "ISSIMPLE"
	ContainsAny = "CONTAINSANY"
	ContainsAll = "CONTAINSALL"
)

// PathExpression is kt:pathExpression(from, to), the p-expression of all paths between two nodes.
const PathExpression = "urn:keytrail:pathExpression"

// A Call applies an operator, a built-in function in upper case, or the function with that IRI.
// "&&" and "||" take any number of operands, and "IN" takes the value sought and then the list.
type Call struct {
	Name string
	Args []Expr
}

func (c *Call) String() string {
	if len(c.Args) > 1 && !unicode.IsLetter(rune(c.Name[0])) {
		return "(" + List(c.Args, " "+c.Name+" ") + ")"
	}
	return c.Name + "(" + List(c.Args, ", ") + ")"
}

// Exists is EXISTS. NOT EXISTS is its negation.
type Exists struct{ Group *Group }

func (*Exists) String() string { return "EXISTS {…}" }

// A PathPattern is containsPattern: some stretch of the path matches a T-regular expression.
type PathPattern struct {
	Path    *Var
	Pattern *Regex[Triple]
}

func (p *PathPattern) String() string {
	return "CONTAINSPATTERN(" + p.Path.String() + ", " + p.Pattern.String() + ")"
}

// An Aggregate is a set function, and the hidden variable that holds its result.
type Aggregate struct {
	Name      string
	Distinct  bool
	Arg       Expr // nil for COUNT(*)
	Separator string
	Var       *Var
}

func (a *Aggregate) String() string {
	arg := "*"
	if a.Arg != nil {
		arg = a.Arg.String()
	}
	if a.Distinct {
		arg = "DISTINCT " + arg
	}
	return a.Name + "(" + arg + ") AS " + a.Var.String()
}

// Walk calls visit for e and for every expression within it. It does not enter EXISTS.
func Walk(e Expr, visit func(Expr)) {
	visit(e)
	switch e := e.(type) {
	case *Call:
		for _, arg := range e.Args {
			Walk(arg, visit)
		}
	case *PathPattern:
		visit(Node{Var: e.Path})
		e.Pattern.Leaves(func(t Triple) { visit(t.S); visit(t.P); visit(t.O) })
	}
}

// Rewrite returns a copy of e in which replace has had its say on each part, innermost first.
func Rewrite(e Expr, replace func(Expr) Expr) Expr {
	if call, ok := e.(*Call); ok {
		args := make([]Expr, len(call.Args))
		for i, arg := range call.Args {
			args[i] = Rewrite(arg, replace)
		}
		e = &Call{Name: call.Name, Args: args}
	}
	return replace(e)
}

// Args returns the arguments of e if it is a call of that name, and otherwise nil.
func Args(e Expr, name string) []Expr {
	if call, ok := e.(*Call); ok && call.Name == name {
		return call.Args
	}
	return nil
}

// VarOf returns the variable that e consists of, or nil.
func VarOf(e Expr) *Var {
	n, _ := e.(Node)
	return n.Var
}
