// Package ast is the syntax tree of SPARQL 1.2 with the additions of SPARQ2L and FPSPARQL.
//
// A tree is read-only once parsed, so one request may run on many graphs at once. Prefixed names and
// relative IRIs are already resolved, and abbreviations are spelled out as triples.
package ast

import "github.com/keytrail/keytrail/internal/rdf"

// A Request is one text. Exactly one of Query, Folder and Updates is in use; an empty text is an
// update of no operations.
type Request struct {
	Query   *Query
	Folder  *FolderDefinition
	Updates []Update

	Base     string
	Prefixes map[string]string // those that the text declares or uses
	Assumed  string            // declarations for the prefixes that the text uses and does not declare
	Warning  string            // what was accepted though the grammar forbids it
	Slots    int               // one more than the highest Var.Slot
}

// Form is what a query returns.
type Form uint8

// The query forms.
const (
	Select Form = iota
	Ask
	Construct
	Describe
)

// NoLimit is the Limit of a query without a LIMIT clause.
const NoLimit = -1

// A Query is a query or a subquery.
type Query struct {
	Form       Form
	Distinct   bool
	Star       bool      // written with *, which Projection or Described spells out
	Projection []Binding // of SELECT
	Template   []Quad    // of CONSTRUCT
	Described  []Node    // of DESCRIBE
	Dataset    *Dataset  // nil without FROM
	Within     *Folders  // of apply
	Where      *Group
	GroupBy    []Binding
	Having     []Expr
	Aggregates []*Aggregate // all that Projection, Having and OrderBy use
	OrderBy    []SortKey
	Offset     int
	Limit      int
	Values     *Values
}

// Grouped reports whether the query groups its solutions, if only into one group.
func (q *Query) Grouped() bool { return len(q.GroupBy) > 0 || len(q.Aggregates) > 0 }

// A Binding is "(Expr AS Var)". A variable that stands alone has no Expr.
type Binding struct {
	Expr Expr
	Var  *Var
}

// A SortKey is one condition of ORDER BY.
type SortKey struct {
	Expr       Expr
	Descending bool
}

// A Dataset lists the graphs of FROM and FROM NAMED, or of USING and USING NAMED.
type Dataset struct{ Default, Named []rdf.Term }

// A Quad is a line of a template. A zero G is the default graph.
type Quad struct{ S, P, O, G Node }

// An Update is one operation: a *Data, a *Modify or a *Manage.
type Update interface{ update() }

// Data is INSERT DATA or DELETE DATA.
type Data struct {
	Delete bool
	Quads  []Quad
}

// Modify is DELETE … INSERT … WHERE, or DELETE WHERE.
type Modify struct {
	With           rdf.Term
	Delete, Insert []Quad
	Using          *Dataset
	Where          *Group
}

// Manage is an operation on whole graphs.
type Manage struct {
	Verb     string // LOAD, CLEAR, DROP, CREATE, ADD, MOVE or COPY
	Silent   bool
	From, To rdf.Term // "" is the default graph; a verb that names one graph uses To
	Named    bool     // NAMED or ALL
	Default  bool     // DEFAULT or ALL
}

func (*Data) update()   {}
func (*Modify) update() {}
func (*Manage) update() {}

// A FolderDefinition is fconstruct, with Query or Children, or pconstruct, with Query and Route.
type FolderDefinition struct {
	Name       string
	Attributes []Attribute
	Query      *Query
	Children   []string
	Route      *Route
}

// An Attribute describes a folder or a path node.
type Attribute struct {
	Name  string
	Value string
}

// A Route is the "(start, end, regular expression)" of pconstruct. The leaves of Between are
// edges and nodes in turn, and it begins and ends with an edge.
type Route struct {
	Start, End Node
	Between    *Regex[Node]
}

// Folders is a name, or a set operation over two or more operands from left to right.
type Folders struct {
	Name     string
	Operator string // UNION, INTERSECT or MINUS
	Operands []*Folders
}
