package ast

import (
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A Var is a variable. A request has one Var for each name; ?p and ??p are the same one.
type Var struct {
	Name   string
	Slot   int  // its place in a row
	Hidden bool // stands for a blank node or an intermediate value, and is never in a result
	Path   bool // written ??p somewhere
}

func (v *Var) String() string {
	if v.Path {
		return "??" + v.Name
	}
	return "?" + v.Name
}

// A Node is one place of a pattern. At most one field is set.
type Node struct {
	Term rdf.Term
	Var  *Var
	Name string // a bare name or an @attribute, as FPSPARQL spells terms
	// Triple is a triple term that has variables or blank nodes within it. In an expression it is a call.
	Triple *Triple
}

// Leaves calls visit for each variable and term within a triple term, or for any other node itself.
func (n Node) Leaves(visit func(Node)) {
	if n.Triple == nil {
		visit(n)
		return
	}
	n.Triple.S.Leaves(visit)
	n.Triple.P.Leaves(visit)
	n.Triple.O.Leaves(visit)
}

// Fill returns the term that n is, given that of each of its leaves, or no term if they make none.
func (n Node) Fill(leaf func(Node) rdf.Term) rdf.Term {
	if n.Triple == nil {
		return leaf(n)
	}
	return rdf.Triple(n.Triple.S.Fill(leaf), n.Triple.P.Fill(leaf), n.Triple.O.Fill(leaf))
}

// IsZero reports whether the place is left open.
func (n Node) IsZero() bool { return n == Node{} }

func (n Node) String() string {
	switch {
	case n.Var != nil:
		return n.Var.String()
	case n.Term.Datatype() == rdf.XSDInteger:
		return n.Term.Value()
	case n.Term != "":
		return n.Term.NTriples()
	case n.Name != "":
		return n.Name
	case n.Triple != nil:
		return "<<( " + n.Triple.String() + " )>>"
	}
	return "·"
}

// An Element is a part of a group graph pattern.
type Element interface{ element() }

// The elements.
type (
	// Group is "{ … }".
	Group struct{ Elements []Element }
	// Triple is a triple pattern.
	Triple struct{ S, P, O Node }
	// PropertyPath is a triple pattern whose predicate is a SPARQL 1.1 property path.
	PropertyPath struct {
		S, O Node
		Path *Regex[Link]
	}
	// PathTriple is a triple pattern whose predicate is a path variable.
	PathTriple struct {
		S, O Node
		Path *Var
	}
	// Optional is OPTIONAL.
	Optional struct{ Group *Group }
	// Minus is MINUS.
	Minus struct{ Group *Group }
	// Union is two or more groups with UNION between them.
	Union struct{ Groups []*Group }
	// Graph is GRAPH.
	Graph struct {
		Name  Node
		Group *Group
	}
	// Service is SERVICE, which is parsed only to be refused by name.
	Service struct {
		Name  Node
		Group *Group
	}
	// Filter is FILTER or PathFilter.
	Filter struct{ Expr Expr }
	// Values is VALUES. An empty term is UNDEF.
	Values struct {
		Vars []*Var
		Rows [][]rdf.Term
	}
)

func (*Group) element()        {}
func (*Triple) element()       {}
func (*PropertyPath) element() {}
func (*PathTriple) element()   {}
func (*Optional) element()     {}
func (*Minus) element()        {}
func (*Union) element()        {}
func (*Graph) element()        {}
func (*Service) element()      {}
func (*Filter) element()       {}
func (*Values) element()       {}
func (*Binding) element()      {}
func (*Query) element()        {}

// InScope calls visit for each variable that e may bind, in the order written and with repeats.
func InScope(e Element, visit func(*Var)) {
	nodes := func(nodes ...Node) {
		for _, n := range nodes {
			n.Leaves(func(leaf Node) {
				if leaf.Var != nil {
					visit(leaf.Var)
				}
			})
		}
	}
	switch e := e.(type) {
	case *Group:
		for _, part := range e.Elements {
			InScope(part, visit)
		}
	case *Triple:
		nodes(e.S, e.P, e.O)
	case *PropertyPath:
		nodes(e.S, e.O)
	case *PathTriple:
		nodes(e.S, Node{Var: e.Path}, e.O)
	case *Optional:
		InScope(e.Group, visit)
	case *Union:
		for _, g := range e.Groups {
			InScope(g, visit)
		}
	case *Graph:
		nodes(e.Name)
		InScope(e.Group, visit)
	case *Service:
		InScope(e.Group, visit)
	case *Values:
		for _, v := range e.Vars {
			visit(v)
		}
	case *Binding:
		visit(e.Var)
	case *Query:
		for _, b := range e.Projection {
			visit(b.Var)
		}
	}
}

// Visible lists, once each, the variables in scope that are not hidden.
func Visible(elements ...Element) (vars []*Var) {
	seen := map[*Var]bool{}
	InScope(&Group{elements}, func(v *Var) {
		if !v.Hidden && !seen[v] {
			vars, seen[v] = append(vars, v), true
		}
	})
	return vars
}

// A Link is a step of a property path: along one predicate, or along any but those listed.
type Link struct {
	Predicates []rdf.Term
	Negated    bool
	Inverse    bool
}

func (l Link) String() string {
	names := make([]string, len(l.Predicates))
	for i, p := range l.Predicates {
		names[i] = p.NTriples()
	}
	text := strings.Join(names, "|")
	if l.Negated {
		text = "!(" + text + ")"
	}
	if l.Inverse {
		return "^" + text
	}
	return text
}

func (t Triple) String() string { return t.S.String() + " " + t.P.String() + " " + t.O.String() }
