package ask

import (
	"cmp"
	"context"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/thesaurus"
)

// A tag is one thing that a run of tokens may be.
type tag struct {
	class    class
	from, to int
	cost     cost.Cost // with that of its best candidate, to which the others' costs are relative

	kinds      []scored[*kind]
	predicates []scored[graph.NodeID]
	values     []scored[*value]
	adjective  *adjective
	operand    operand

	verb   bool // a kind or a step is named by a verb: "hired", "rated"
	plural bool
}

// scored is a candidate with what it costs to choose it.
type scored[T any] struct {
	item T
	cost cost.Cost
}

func cheapestFirst[T any](list []scored[T]) []scored[T] {
	slices.SortStableFunc(list, func(a, b scored[T]) int { return cmp.Compare(a.cost, b.cost) })
	return list
}

// relative sorts candidates, keeps the best few, and takes the least cost out of them.
func relative[T any](list []scored[T], most int) ([]scored[T], cost.Cost) {
	list = cheapestFirst(list)[:min(len(list), most)]
	least := list[0].cost
	for i := range list {
		list[i].cost -= least
	}
	return list, least
}

// A question is the tokens of a question with all their tags.
type question struct {
	*catalog
	tokens []token
	uses   []thesaurus.Uses // of each token
	occurs []bool           // whether a text of the graph has it just as it was typed
	// tags has those that begin at each token, scored by the cheapest way to the end through them.
	tags [][]scored[*tag]
}

func newQuestion(ctx context.Context, src Source, tokens []token) (*question, error) {
	q := &question{catalog: newCatalog(src, tokens), tokens: tokens, occurs: make([]bool, len(tokens)), tags: make([][]scored[*tag], len(tokens))}
	for _, t := range tokens {
		q.uses = append(q.uses, q.Thesaurus().Uses(t.key))
	}
	for i := range tokens {
		q.tagGrammar(i)
		q.tagOperands(i)
	}
	if err := q.tagValues(ctx, src); err != nil {
		return nil, err
	}
	q.tagSchema()
	q.dropPieces()
	rest := make([]cost.Cost, len(tokens)+1)
	for i := len(tokens) - 1; i >= 0; i-- {
		q.tagUnknown(i)
		for j, t := range q.tags[i] {
			q.tags[i][j].cost = t.item.cost + rest[t.item.to] + when(t.item.class == wUnplaced, failed)
		}
		q.tags[i], rest[i] = relative(q.tags[i], 8)
	}
	return q, nil
}

func (q *question) add(t *tag) {
	t.cost += perTag
	q.tags[t.from] = append(q.tags[t.from], scored[*tag]{item: t})
}

// dropPieces drops the tags that would take apart what is plainly one: the "least" of "at least 2", and each
// word of "Ada Quill" as a part of some name.
func (q *question) dropPieces() {
	for from := range q.tags {
		for _, whole := range slices.Clone(q.tags[from]) {
			t := whole.item
			isName := t.class == aValue && t.values[0].item.part == ""
			for i := t.from; i < t.to && t.to > t.from+1; i++ {
				q.tags[i] = slices.DeleteFunc(q.tags[i], func(s scored[*tag]) bool {
					if s.item.class == wCount && i == t.to-1 && i > t.from { // "the phone number of" counts nothing
						return t.class == aStep && t.cost <= perTag
					}
					return s.item.to <= t.to && (isName && s.item.class == aValue && s.item.values[0].item.part != "" ||
						(setOf(t.class).has(wAtLeast, wAtMost, wOrMore, wOrLess) || t.operand.isDate()) && s.item.class == wAdjective && q.key(t.to) != "than")
				})
			}
		}
	}
}

// respectsQuotes reports whether a run of tokens is all of one quotation, or has nothing of any.
func (q *question) respectsQuotes(from, to int) bool {
	quote := q.tokens[from].quote
	if slices.ContainsFunc(q.tokens[from:to], func(t token) bool { return t.quote != quote }) {
		return false
	}
	return quote == 0 || (from == 0 || q.tokens[from-1].quote != quote) && (to == len(q.tokens) || q.tokens[to].quote != quote)
}

// key returns the key of a token, or "" beyond either end.
func (q *question) key(i int) string {
	if i < 0 || i >= len(q.tokens) {
		return ""
	}
	return q.tokens[i].key
}
