package ask

import (
	"context"
	"slices"

	"github.com/keytrail/keytrail/internal/schema/cost"
)

// The grammar is written as if it always knew what was meant. Wherever it does not, it calls choose, which
// gives it the likeliest option unless this attempt has been told to take another. The search for the best
// readings makes one attempt with no such orders, then those that differ from it in one choice, then those
// that differ from the best so far in one choice, and so on: a local search, with a beam.

// An attempt is one reading of a question, made by a given set of choices.
type attempt struct {
	*question
	orders []choice // those that are not to be the first option

	met    []choice
	at     int // the token that the grammar is at
	costs  [parts]cost.Cost
	tags   []*tag
	regret cost.Cost // how much more the tags cost than the cheapest would
	faults []span    // the words that matter and have no place

	looseVerbs []*tag   // verbs without a place that lead to nothing
	trailing   classSet // the small words after the last phrase: "and where is he from?"
	everything bool     // all columns are asked for
	query      *query
	vague      bool // every word has a place, but nothing is asked for
}

// A choice is the nth that was made at a token.
type choice struct {
	at, nth int
	taken   int
	options []cost.Cost
}

const maxOptions = 5

// choose picks one of some options, and returns it with its cost. There must be at least one.
func choose[T any](a *attempt, options []scored[T]) scored[T] {
	if len(options) == 1 {
		return options[0]
	}
	cheapestFirst(options)
	c := choice{at: a.at}
	for _, earlier := range a.met {
		if earlier.at == c.at {
			c.nth++
		}
	}
	for _, o := range options[:min(len(options), maxOptions)] {
		c.options = append(c.options, o.cost)
	}
	for _, order := range a.orders {
		if order.at == c.at && order.nth == c.nth && order.taken < len(options) {
			c.taken = order.taken
		}
	}
	a.met = append(a.met, c)
	return options[c.taken]
}

// decide is choose for options whose cost is all of one part.
func decide[T any](a *attempt, p part, options []scored[T]) T {
	chosen := choose(a, options)
	a.pay(p, chosen.cost)
	return chosen.item
}

func (a *attempt) pay(p part, c cost.Cost) { a.costs[p] += c }

// fail notes that some tokens have no place.
func (a *attempt) fail(from, to int) {
	if s := (span{from: from, to: to}); !slices.Contains(a.faults, s) {
		a.faults = append(a.faults, s)
	}
}

func (a *attempt) cost() cost.Cost {
	unsound := failed*cost.Cost(len(a.faults)) + when(a.vague, failed/2) + when(a.regret > maxRegret, 2*failed)
	return a.costs[wording] + a.costs[joining] + a.costs[shaping] + unsound
}

// doubt is how much the attempt has had to forgive or to guess.
func (a *attempt) doubt() cost.Cost {
	return a.costs[wording] + a.costs[shaping] - perTag*cost.Cost(len(a.tags))
}

// try reads the question once.
func (q *question) try(orders []choice) *attempt {
	a := &attempt{question: q, orders: orders}
	for a.at < len(q.tokens) {
		chosen := choose(a, q.tags[a.at])
		t := chosen.item
		a.regret += chosen.cost
		a.pay(wording, t.cost)
		a.tags, a.at = append(a.tags, t), t.to
	}
	phrases := a.chunk(a.tags)
	a.relate(phrases)
	a.query = a.bind(phrases)
	return a
}

// search returns the attempts that it has made, cheapest first.
func (q *question) search(ctx context.Context) ([]*attempt, error) {
	const beam, maxAttempts, maxStep = 6, 400, 3 * window
	all := []*attempt{q.try(nil)}
	seen, expanded := map[string]bool{"": true}, map[*attempt]bool{}
	for range beam {
		i := slices.IndexFunc(all, func(a *attempt) bool { return !expanded[a] })
		if i < 0 || all[i].cost() > all[0].cost()+window && len(all[0].faults) == 0 {
			break
		}
		from := all[i]
		expanded[from] = true
		for j, c := range from.met {
			for option, price := range c.options {
				if option == c.taken || price-c.options[c.taken] > maxStep || len(all) >= maxAttempts {
					continue
				}
				orders := slices.Clone(from.met)
				orders[j].taken = option
				// The choices that came after it at the same token were about something else.
				orders = slices.DeleteFunc(orders, func(o choice) bool { return o.taken == 0 || o.at == c.at && o.nth > c.nth })
				if key := signature(orders); !seen[key] {
					seen[key] = true
					all = append(all, q.try(orders))
				}
			}
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
		slices.SortStableFunc(all, func(a, b *attempt) int { return int(a.cost() - b.cost()) })
	}
	return all, nil
}

func signature(orders []choice) string {
	var key []byte
	for _, c := range orders {
		key = append(key, byte(c.at), byte(c.nth), byte(c.taken))
	}
	return string(key)
}

// pick returns a if the condition holds, and else b.
func pick[T any](condition bool, a, b T) T {
	if condition {
		return a
	}
	return b
}

// when returns c if the condition holds, and else nothing.
func when(condition bool, c cost.Cost) cost.Cost {
	if condition {
		return c
	}
	return 0
}
