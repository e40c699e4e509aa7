package trail

import (
	"errors"
	"math"

	"github.com/keytrail/keytrail/internal/graph"
)

// A Query says which walks are wanted. All of its conditions must hold. The zero Query asks for every
// directed trail of one edge or more, as a path variable with free ends does.
type Query struct {
	// From and To hold the first and the last node. The zero Set leaves that end free.
	From, To Set
	// Closed asks that a walk end at the node where it starts.
	Closed bool

	Direction Direction
	Mode      Mode

	// MinLength and MaxLength bound the number of edges. Zero is no bound. No walk is empty.
	MinLength, MaxLength int

	// Through lists terms that must all be on the walk, in any order, and Avoid those that must not.
	// Both look at nodes, the ends among them, and at predicates.
	Through, Avoid []graph.NodeID
	// Predicates holds the predicates that may be crossed.
	Predicates Set
	// Edges, if not nil, says which edges may be crossed: those of one named graph, for example.
	Edges func(graph.Triple) bool
	// Filter is any further condition.
	Filter Filter

	// Shared lets a walk in [AnyDirection] connect things by a class or a literal that they share.
	// Without it, no walk passes through a literal, or goes up an rdf:type edge and later down one.
	// Naming the class or literal in Through, or listing Predicates, also asks for such walks.
	Shared bool

	Ranking Ranking

	// Budget is how many edges may be looked at between one walk and the next, before the listing
	// ends with [ErrBudget]. Zero is a default: about a second's work, and more on a large graph.
	Budget int
}

// Direction says which way edges may be crossed.
type Direction uint8

// The directions.
const (
	Forward      Direction = iota // as they point
	AnyDirection                  // either way
)

// Mode says what a walk may repeat.
type Mode uint8

// The modes.
const (
	Trails   Mode = iota // no edge twice
	Simple               // no node twice, so never a closed walk
	Shortest             // of the trails that satisfy the query, only those of the least length
)

// Unbounded is a length that no walk reaches.
const Unbounded = math.MaxInt32

// ErrBudget ends a listing that ran out of work or memory. The walks before it are right and in order,
// but there may be more.
var ErrBudget = errors.New("the search for paths reached its limit of work or memory; " +
	"fix both ends, bound the length or name the predicates")

// Condition returns the filter that stands for q's Filter, Through, Avoid and length bounds together.
func (q Query) Condition() Filter {
	longest := q.MaxLength
	if longest <= 0 {
		longest = Unbounded
	}
	return And(Cost(q.MinLength, longest), Not(ContainsAny(q.Avoid...)), ContainsAll(q.Through...), q.Filter)
}
