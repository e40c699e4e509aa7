package keyword

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"slices"
	"testing"

	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

// A judgement is a query with the entities of each of its correct answers.
type judgement struct {
	ID, Kind, Query string
	Relevant        [][]string
}

func readJudgements(path string) []judgement {
	var all []judgement
	for line := range bytes.Lines(must(os.ReadFile(path))) {
		var j judgement
		if err := json.Unmarshal(line, &j); err != nil {
			panic(err)
		}
		all = append(all, j)
	}
	return all
}

// accepts reports whether the entities are one correct answer, or several together.
func (j judgement) accepts(found []string) bool {
	var union []string
	for _, correct := range j.Relevant {
		if !slices.ContainsFunc(correct, func(iri string) bool { return !slices.Contains(found, iri) }) {
			union = append(union, correct...)
		}
	}
	slices.Sort(union)
	return len(found) > 0 && slices.Equal(slices.Compact(union), found)
}

// TestJudgedQueries holds the mean reciprocal ranks that docs/ranking.md states. With -v it lists the
// queries whose first answer is wrong.
func TestJudgedQueries(t *testing.T) {
	floors := map[string]map[string]float64{
		"company":     {"all": 0.99},
		"conferences": {"all": 0.97},
		"movies":      {"hop1": 0.99, "hop2": 0.99, "question": 0.95},
		"pathways":    {"all": 0.93},
		"schemaorg":   {"all": 0.96},
		"store":       {"all": 0.99},
		"thesauri":    {"all": 0.95},
	}
	for _, set := range slices.Sorted(maps.Keys(floors)) {
		t.Run(set, func(t *testing.T) {
			needWordNet(t)
			s := open(t, readFolder(t, fixture.Shared(t, "graphs", set)), Options{})
			sum, count := map[string]float64{}, map[string]float64{}
			for _, j := range readJudgements(fixture.Shared(t, "judged", set+".jsonl")) {
				answers := must(s.Search(t.Context(), Request{Query: j.Query, Limit: 10})).Answers
				place := 1 + slices.IndexFunc(answers, func(a Answer) bool { return j.accepts(entities(s, a)) })
				for _, kind := range []string{"all", j.Kind} {
					if count[kind]++; place > 0 {
						sum[kind] += 1 / float64(place)
					}
				}
				if place != 1 {
					t.Logf("%s %q: place %d", j.ID, j.Query, place)
				}
			}
			for kind, floor := range floors[set] {
				mrr := sum[kind] / count[kind]
				if t.Logf("%s: MRR %.3f", kind, mrr); mrr < floor {
					t.Errorf("%s: MRR %.3f is below the floor of %.2f", kind, mrr, floor)
				}
			}
		})
	}
}

func needWordNet(t *testing.T) {
	t.Helper()
	if _, err := os.Stat("/usr/share/wordnet/index.noun"); err != nil {
		fixture.Missing(t, "needs Debian's wordnet-base: %v", err)
	}
}
