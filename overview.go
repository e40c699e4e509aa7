package keytrail

import (
	"context"

	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/explore"
)

// An Overview pictures a graph for someone who has not seen it.
type Overview struct {
	// Templates are the commonest ones, commonest first.
	Templates []Template `json:"templates"`
	// Links are the commonest templates of one edge between entities, told apart by the classes of their
	// ends. Their counts are of triples, and are estimates for a predicate that has more than 256.
	Links []Template `json:"links"`
	// Searches are keyword queries that have answers.
	Searches []string `json:"searches"`
	// Pairs are things that a short path connects.
	Pairs [][2]Thing `json:"pairs"`
}

// A Template is the predicates that some paths have in common.
type Template struct {
	Predicates []Node `json:"predicates"`
	Count      int    `json:"count"`
	// Example is the nodes of one such path. It is empty if the sample held none.
	Example []Thing `json:"example"`
}

// Overview returns the graph's shape, and examples drawn from its data with labels in the language asked
// for. It reads the templates and a sample of the triples, whose size does not grow with the graph.
func (db *DB) Overview(ctx context.Context, lang string) (*Overview, error) {
	s, err := db.engine.Snapshot()
	if err != nil {
		return nil, err
	}
	defer s.Release()
	found, err := explore.Survey(ctx, s.Text.Schema(), s.Templates, lang)
	if err != nil {
		return nil, err
	}
	o := &Overview{
		Templates: spellTemplates(s, found.Templates, lang), Links: spellTemplates(s, found.Links, lang),
		Searches: orEmpty(found.Searches), Pairs: [][2]Thing{},
	}
	for _, pair := range found.Pairs {
		o.Pairs = append(o.Pairs, [2]Thing{thingOf(s, pair[0], lang), thingOf(s, pair[1], lang)})
	}
	return o, nil
}

func spellTemplates(s *engine.Snapshot, shapes []explore.Shape, lang string) []Template {
	templates := []Template{}
	for _, shape := range shapes {
		t := Template{Predicates: spellNodes(s, shape.Predicates, lang), Count: shape.Count, Example: []Thing{}}
		for _, n := range shape.Example {
			t.Example = append(t.Example, thingOf(s, n, lang))
		}
		templates = append(templates, t)
	}
	return templates
}
