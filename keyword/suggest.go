package keyword

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"strings"
	"unicode"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// A Suggestion is a way to finish a query.
type Suggestion struct {
	Query string       // the whole query, with its end replaced by a name
	Node  graph.NodeID // the entity, class, predicate or value that has the name
}

// Bounds on the texts that are looked at, and on their length in bytes: a sentence is no suggestion.
const (
	maxSuggested   = 512
	maxSuggestion  = 160
	maxNameHolders = 16
)

// Suggest returns up to limit ways to finish a query, best first. A thing comes once, however many
// of its names fit.
func (s *Searcher) Suggest(ctx context.Context, query string, limit int) ([]Suggestion, error) {
	s, end, err := s.begin(ctx)
	if err != nil {
		return nil, err
	}
	defer end()
	endings, err := reading.Complete(ctx, s.src, query)
	if err != nil {
		return nil, err
	}
	g, view := s.src.Paths.Graph, s.src.Schema.View()
	var candidates []candidate
	for _, ending := range endings {
		candidates = append(candidates, candidatesOf(ctx, view, ending)...)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	slices.SortFunc(candidates, func(a, b candidate) int {
		if order := cmp.Or(cmp.Compare(a.cost, b.cost), strings.Compare(a.Query, b.Query)); order != 0 {
			return order
		}
		return cmp.Compare(g.Term(a.Node), g.Term(b.Node))
	})
	var best []Suggestion
	for _, c := range candidates {
		if len(best) < limit && !slices.ContainsFunc(best, func(s Suggestion) bool { return s.Node == c.Node || strings.EqualFold(s.Query, c.Query) }) {
			best = append(best, c.Suggestion)
		}
	}
	return best, nil
}

type candidate struct {
	Suggestion
	cost cost.Cost
}

func candidatesOf(ctx context.Context, view *schema.View, ending reading.Ending) []candidate {
	hits := ending.Hits
	if len(hits) > maxSuggested {
		hits = cheapest(hits, maxSuggested)
	}
	var candidates []candidate
	for _, h := range hits {
		if ctx.Err() != nil {
			break
		}
		text := words.Text(view.Graph.Term(h.ID))
		name := strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == '_' || r == '"' || unicode.IsSpace(r) }), " ")
		if node, c := holder(view, h.ID); c < cost.Never && len(name) <= maxSuggestion {
			candidates = append(candidates, candidate{Suggestion{ending.Before + name, node}, h.Cost + c})
		}
	}
	return candidates
}

// cheapest returns n of the cheapest hits. They have few different costs, so it takes those in turn.
func cheapest(hits []reading.Hit, n int) []reading.Hit {
	var best []reading.Hit
	for taken := cost.Cost(-1); len(best) < n && taken < cost.Never; {
		next := cost.Never
		for _, h := range hits {
			if h.Cost == taken && len(best) < n {
				best = append(best, h)
			} else if h.Cost > taken {
				next = min(next, h.Cost)
			}
		}
		taken = next
	}
	return best
}

// holder returns the node that a text best stands for, and what it costs to suggest it.
func holder(view *schema.View, text graph.NodeID) (graph.NodeID, cost.Cost) {
	g := view.Graph
	obscurity := func(n graph.NodeID) cost.Cost { return cost.Obscurity(g.InDegree(n) + g.OutDegree(n) + g.PairCount(n)) }
	if g.Kind(text) != rdf.KindLiteral {
		if view.IsNamed(view.Thing(text)) || view.IsPlumbing(text) {
			return text, cost.Never // its name is suggested instead
		}
		return view.Thing(text), cost.Alias + obscurity(text)
	}
	best, least := text, cost.Described+obscurity(text)
	for t := range nameHolders(view, text) {
		c := view.Place(t.S, t.P) + obscurity(t.S)
		if view.Role(t.P) < schema.Value && (c < least || c == least && g.Term(t.S) < g.Term(best)) {
			best, least = t.S, c
		}
	}
	return best, least
}

// nameHolders yields the things that have a literal. Of a common one, it yields only those that have it
// by a predicate that few use for it: what so many have is a value, whatever the predicate.
func nameHolders(view *schema.View, text graph.NodeID) iter.Seq[graph.Triple] {
	if view.Graph.InDegree(text) <= maxNameHolders {
		return view.Holders(text)
	}
	return func(yield func(graph.Triple) bool) {
		for p, run := range graph.Runs(view.Graph.In(text)) {
			for i := 0; i < len(run) && len(run) <= maxNameHolders; i++ {
				if !yield(graph.Triple{S: view.Thing(run[i].Node()), P: p, O: text}) {
					return
				}
			}
		}
	}
}
