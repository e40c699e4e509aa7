package keyword

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/keyword/internal/join"
	"github.com/keytrail/keytrail/keyword/internal/rank"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// spelled repeats a pattern for the numbers from 0 to n-1, each of which it has as %[1]d.
func spelled(n int, pattern, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = fmt.Sprintf(pattern, i)
	}
	return strings.Join(parts, separator)
}

// workOf returns how much joining and ranking the best ten answers take.
func workOf(t testing.TB, s *Searcher, query string) (done int) {
	t.Helper()
	if _, err := s.top(t.Context(), query, rank.Options{Count: 11, Done: &done}); err != nil {
		t.Fatal(err)
	}
	return done
}

func TestAHubJoinsAnyNumberOfNames(t *testing.T) {
	s := open(t, quadsOf(spelled(reading.MaxTerms, "urn:hub urn:p urn:n%d", ",")), Options{WordNet: "off"})
	for names := 2; names <= reading.MaxTerms; names++ {
		query := spelled(names, "n%d", " ")
		result := find(t, s, query)
		if len(result.Answers) != 1 || len(result.Answers[0].Edges) != names || result.Truncated {
			t.Errorf("%d names: got %s, truncated %t", names, brief(s, result.Answers), result.Truncated)
		}
		if work := workOf(t, s, query); work > 20_000 {
			t.Errorf("%d names take %d steps", names, work)
		}
	}
}

func TestManyNamesAreJoinedInAnyShape(t *testing.T) {
	names := spelled(13, "n%d", " ")
	for shape, c := range map[string]struct {
		graph, query string
		entities     int
	}{
		"two hubs, their names mixed": {"odd near even," + spelled(13, "n%d in HALF%[1]d", ","), names, 15},
		"a hub with other ways round": {spelled(13, "hub has n%d, n%[1]d has x%[1]d, x%[1]d has y%[1]d, y%[1]d has far", ","), names, 14},
		"with a class":                {"hub a Choir," + spelled(13, "hub has n%d", ","), "choir " + names, 14},
		"with a predicate":            {"hub venue hall," + spelled(13, "hub has n%d", ","), names + " venue", 15},
		"values of one thing":         {spelled(13, "row note 'n%d'", ","), names, 1},
		"one name apart":              {"n12 near other," + spelled(12, "hub has n%d", ","), names, 0},
	} {
		for i := 12; i >= 0; i-- {
			c.graph = strings.ReplaceAll(c.graph, fmt.Sprint("HALF", i), [...]string{"even", "odd"}[i%2])
		}
		s := open(t, quadsOf(c.graph), Options{WordNet: "off"})
		got := 0
		if answers := find(t, s, c.query).Answers; len(answers) > 0 {
			got = len(entities(s, answers[0]))
		}
		if work := workOf(t, s, c.query); got != c.entities || work > 400_000 {
			t.Errorf("%s: %d entities in %d steps, want %d", shape, got, work, c.entities)
		}
	}
}

// A meter is a context that ends at some look, and notes the most work that was done between two.
type meter struct {
	context.Context
	done, atLastLook, longest int
	looksLeft                 int
}

func (m *meter) Err() error {
	if m.looksLeft < 0 {
		return context.Canceled
	}
	m.longest, m.atLastLook = max(m.longest, m.done-m.atLastLook), m.done
	if m.looksLeft--; m.looksLeft < 0 {
		return context.Canceled
	}
	return nil
}

func TestACancelledSearchStops(t *testing.T) {
	r := rand.New(rand.NewPCG(17, 1))
	text := []string{spelled(14, "hub has n%d", ","), spelled(1500, "hub has m%d, m%[1]d name 'common_word%[1]d', m%[1]d a Thing, m%[1]d year '1999'", ",")}
	for i := range 3000 {
		text = append(text, fmt.Sprintf("m%d near m%d, n%d near m%d", r.IntN(1500), r.IntN(1500), i%14, r.IntN(1500)))
	}
	s := open(t, quadsOf(strings.Join(text, ",")), Options{WordNet: "off"})
	stock := strings.Fields(spelled(14, "n%d", " ") + " common 1999 things near has word7 -word9")
	cancelled := 0
	for range 150 {
		r.Shuffle(len(stock), func(i, j int) { stock[i], stock[j] = stock[j], stock[i] })
		query := strings.Join(stock[:1+r.IntN(1+r.IntN(13))], " ")
		q := must(reading.Read(t.Context(), s.src, query))
		m := &meter{Context: t.Context(), looksLeft: r.IntN(1 << r.IntN(7))}
		_, _, err := rank.Top(m, s.src, q, rank.Options{Count: 11, Done: &m.done})
		if m.looksLeft < 0 != errors.Is(err, context.Canceled) {
			t.Fatalf("%q: with %d looks left, the error is %v", query, m.looksLeft, err)
		}
		if err != nil {
			cancelled++
		}
		if after := m.done - m.atLastLook; max(m.longest, after) > 3*join.LookEvery {
			t.Errorf("%q: %d steps between two looks at the context, and %d after the last", query, m.longest, after)
		}
	}
	if cancelled < 75 {
		t.Errorf("only %d searches were cancelled", cancelled)
	}
}
