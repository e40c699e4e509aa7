package explore

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime/metrics"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rho"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/internal/testkit/trailtest"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/keyword"
)

// A meter is a context that ends just after it has been looked at so many times. It counts work in the
// bytes allocated, which a busy machine does not change.
type meter struct {
	context.Context
	looks, endAfter int
	sample          [1]metrics.Sample
	begun, last     uint64 // the count at the start, and when the meter last said to go on
	longest         uint64 // the most between two looks
}

func newMeter(t *testing.T, endAfter int) *meter {
	m := &meter{Context: t.Context(), endAfter: endAfter, sample: [1]metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}}
	m.begun = m.now()
	m.last = m.begun
	return m
}

func (m *meter) now() uint64 {
	metrics.Read(m.sample[:])
	return m.sample[0].Value.Uint64()
}

func (m *meter) Err() error {
	if m.looks++; m.looks > m.endAfter {
		return context.Canceled
	}
	now := m.now()
	m.last, m.longest = now, max(m.longest, now-m.last)
	return nil
}

// unheeded returns the most work that was done without a look, or after the end.
func (m *meter) unheeded() uint64 { return max(m.longest, m.now()-m.last) }

// chained returns a searcher on a chain of classes that all have one word in their name, with things of
// the lowest that are linked at random and through a hub.
func chained(t *testing.T, classes, things int) (*keyword.Searcher, *fullpath.Index) {
	r := rand.New(rand.NewPCG(1, 17))
	var text strings.Builder
	for i := range classes {
		fmt.Fprintf(&text, "Widget%d %s Widget%d,", i, rdf.SubClassOf, i+1)
	}
	for i := range things {
		fmt.Fprintf(&text, "n%d a Widget%d, n%[1]d in hub, n%[1]d name 'part_%[1]d', n%[1]d near n%[3]d, n%[1]d feeds n%[4]d,", i, i%4, r.IntN(things), r.IntN(things))
	}
	paths := must(fullpath.Build(t.Context(), graph.FromQuads(graphtest.Quads(text.String()), fullpath.PassThrough)))
	index := must(keyword.Open(t.Context(), t.TempDir(), paths, keyword.Options{WordNet: "off"}))
	s := index.Advance(paths, nil)
	t.Cleanup(func() {
		s.Close()
		if err := index.Close(); err != nil {
			t.Error(err)
		}
	})
	return s, paths
}

func TestAClassWordOnAChainTakesLinearWork(t *testing.T) {
	work := func(classes int) uint64 {
		s, _ := chained(t, classes, 4)
		m := newMeter(t, trail.Unbounded)
		if found := must(s.Search(m, keyword.Request{Query: "type:widget n3", Limit: 1})); len(found.Answers) == 0 {
			t.Fatal("no answer")
		}
		return m.now() - m.begun
	}
	if short, long := work(1000), work(4000); long > 8*short {
		t.Errorf("%d bytes were allocated for 1,000 classes, and %d for 4,000", short, long)
	}
}

func TestRequestsStopWhenTold(t *testing.T) {
	const things = 2000
	s, paths := chained(t, 3000, things)
	g, r := paths.Graph, rand.New(rand.NewPCG(2, 17))
	thing := func() []graph.NodeID { return trailtest.IDs(g, fmt.Sprint("n", r.IntN(things))) }
	noPrefixes := func(context.Context) (map[string]string, error) { return nil, nil }
	kinds := []func() func(context.Context) error{
		func() func(context.Context) error {
			q := rho.Query{A: thing(), B: thing(), Kinds: []rho.Kind{rho.Path, rho.Connect, rho.Iso}[r.IntN(3):], Limit: 1 + r.IntN(100)}
			return func(ctx context.Context) error { return errorOf(rho.Relate(ctx, g, nil, q)) }
		},
		func() func(context.Context) error {
			route := Route{From: thing(), To: thing(), K: 1 + r.IntN(100), Direction: trail.Direction(r.IntN(2)), Mode: trail.Simple, ByRelevance: r.IntN(2) == 0}
			avoid := []string{"hub", "Widget0", "near"}[r.IntN(3)]
			return func(ctx context.Context) error {
				l := NewLocator(ctx, s, noPrefixes)
				if route.Constraints = l.Constraints(nil, []string{avoid}, nil); l.Err != nil {
					return l.Err
				}
				return errorOf(route.Find(ctx, s.Schema(), nil))
			}
		},
		func() func(context.Context) error {
			query := []string{"widgets", "widget near part", "the part of a widget that feeds nothing", "wid"}[r.IntN(4)]
			return func(ctx context.Context) error {
				return errors.Join(errorOf(s.Search(ctx, keyword.Request{Query: query, Limit: 10})), errorOf(s.Suggest(ctx, query, 10)),
					errorOf(Survey(ctx, s.Schema(), paths.Templates, "")))
			}
		},
	}
	heavy := 0
	for i := range 12 {
		request, whole := kinds[i%len(kinds)](), newMeter(t, trail.Unbounded)
		if err := request(whole); err != nil {
			t.Fatal(err)
		}
		total := whole.now() - whole.begun
		allowed := 3<<20 + total/10 // one slice that grows may take a share of the whole
		if whole.unheeded() > allowed {
			t.Errorf("request %d allocated %d bytes without a look at its context", i, whole.unheeded())
		}
		if total > 3*allowed {
			heavy++
		}
		cut := newMeter(t, r.IntN(whole.looks))
		if err := request(cut); !errors.Is(err, context.Canceled) || cut.unheeded() > allowed {
			t.Errorf("request %d, told to stop after %d looks of %d, allocated %d bytes more and returned %v", i, cut.endAfter, whole.looks, cut.unheeded(), err)
		}
	}
	if heavy < 2 {
		t.Errorf("only %d requests were large enough to fail the test", heavy)
	}
}

func errorOf[T any](_ T, err error) error { return err }
