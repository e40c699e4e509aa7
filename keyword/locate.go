package keyword

import (
	"context"
	"math"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/keyword/internal/rank"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// Located is the entities that some words find.
type Located struct {
	Entities  []graph.NodeID // best first
	Scores    []float64      // of each, as of an [Answer]
	Unmatched []string
	// Truncated says that the words find more than the limit, or that the search reached its budget.
	Truncated bool
}

// Locate returns up to limit entities that the words find: the roots of their answers.
func (s *Searcher) Locate(ctx context.Context, words string, limit int) (Located, error) {
	limit = min(max(limit, 0), math.MaxInt32) // it counts answers, which may outnumber the nodes
	s, end, err := s.begin(ctx)
	if err != nil {
		return Located{}, err
	}
	defer end()
	best, err := s.top(ctx, words, rank.Options{Count: limit + 1})
	if err != nil {
		return Located{}, err
	}
	var account Result
	ranked := best.answers
	presenter{Sources: s.src, query: best.query}.account(&account, ranked)
	found := Located{Unmatched: account.Unmatched, Truncated: best.truncated || len(ranked) > limit}
	seen := map[graph.NodeID]bool{}
	for _, a := range ranked[:min(len(ranked), limit)] {
		// Where one entity has all the words, those that are merely connected to some are not meant.
		if len(a.Entities) > 1 && len(ranked[0].Entities) == 1 {
			continue
		}
		root := a.Root()
		if a.View.IsPlumbing(root) {
			root, _ = rootOf(a)
		}
		if !seen[root] && s.src.Paths.Graph.Kind(root) != rdf.KindLiteral {
			seen[root] = true
			found.Entities, found.Scores = append(found.Entities, root), append(found.Scores, score(a.Parts.Total()))
		}
	}
	return found, nil
}

// Alike finds the literals and IRIs whose text may be a name as a whole. It calls enough up to three times,
// until that returns true: with the texts that have just the name's words, with those that may be one
// typing error away, and with those that have some of the words. A text may come more than once.
func (s *Searcher) Alike(ctx context.Context, name string, enough func(texts []graph.NodeID) bool) error {
	s, end, err := s.begin(ctx)
	if err != nil {
		return err
	}
	defer end()
	return reading.Alike(ctx, s.src, name, enough)
}

// Texts returns each run of the words that some literal or IRI has, forgiven as in a search. It is how
// a question finds its names and values.
func (s *Searcher) Texts(ctx context.Context, words []string) ([]reading.Run, error) {
	s, end, err := s.begin(ctx)
	if err != nil {
		return nil, err
	}
	defer end()
	return reading.Runs(ctx, s.src, words)
}
