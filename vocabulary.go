package keytrail

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// maxVocabulary bounds each list of a Vocabulary.
const maxVocabulary = 2000

// A Vocabulary is the classes and predicates that a graph uses, commonest first: the words of its queries.
type Vocabulary struct {
	Classes    []Node `json:"classes"`
	Predicates []Node `json:"predicates"`
	// Truncated says that a list holds only the commonest 2,000.
	Truncated bool `json:"truncated"`
}

// Vocabulary returns the graph's classes and predicates, with labels in the language asked for. It reads
// every rdf:type and rdfs:subClassOf triple, so a caller keeps it for as long as the generation lasts.
func (db *DB) Vocabulary(ctx context.Context, lang string) (*Vocabulary, error) {
	s, err := db.engine.Snapshot()
	if err != nil {
		return nil, err
	}
	defer s.Release()
	g := s.Graph
	classes, predicates := map[graph.NodeID]int{}, map[graph.NodeID]int{}
	for _, p := range []rdf.Term{rdf.Type, rdf.SubClassOf} {
		for i, pair := range g.Pairs(g.Lookup(p)) {
			if i%(1<<16) == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if g.Kind(pair.Object()) == rdf.KindIRI {
				classes[pair.Object()]++
			}
		}
	}
	for _, p := range g.Predicates() {
		predicates[p] = g.PairCount(p)
	}
	return &Vocabulary{
		Classes: commonest(s, classes, lang), Predicates: commonest(s, predicates, lang),
		Truncated: max(len(classes), len(predicates)) > maxVocabulary,
	}, nil
}

func commonest(s *engine.Snapshot, uses map[graph.NodeID]int, lang string) []Node {
	ids := slices.SortedFunc(maps.Keys(uses), func(a, b graph.NodeID) int {
		if uses[a] != uses[b] {
			return uses[b] - uses[a]
		}
		return cmp.Compare(s.Graph.Term(a), s.Graph.Term(b))
	})
	return spellNodes(s, ids[:min(len(ids), maxVocabulary)], lang)
}
