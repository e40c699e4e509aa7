package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
)

// namesInBatch is the size of OpenRefine's batches.
const namesInBatch = 10

// benchReconcile matches names that only one entity has, as they are and with one typing error anywhere.
func benchReconcile(ctx context.Context, l *lab) error {
	size := l.sizes[0]
	t := newTable(fmt.Sprintf("Reconciling unique names over HTTP, one client, %s triples", formatSize(size)),
		"Names", "A second", "Right one first", "Matched", "Matched wrongly")
	err := l.serve(ctx, size, func(s *blackbox.Server) error {
		r := rand.New(rand.NewPCG(l.seed, 0))
		for _, kind := range []struct {
			title     string
			predicate rdf.Term
		}{{"People and venues", synthetic.Name}, {"Titles", synthetic.Title}} {
			unique := uniquelyNamed(l.bibliography(size), kind.predicate)
			for _, mistyped := range []bool{false, true} {
				var tally reconciled
				for range l.samples {
					wanted, names := make([]rdf.Term, namesInBatch), make([]string, namesInBatch)
					for i := range names {
						q := unique[r.IntN(len(unique))]
						if wanted[i], names[i] = q.S, q.O.Value(); mistyped {
							names[i] = mistypeAnywhere(r, names[i])
						}
					}
					if err := tally.send(ctx, s, names, wanted); err != nil {
						return err
					}
				}
				t.add(kind.title+map[bool]string{true: ", one typo"}[mistyped], formatNumber(float64(tally.names)/tally.took.Seconds()),
					formatPercent(tally.first, tally.names), formatPercent(tally.matched, tally.names), formatPercent(tally.wrong, tally.names))
			}
		}
		return nil
	})
	if err == nil {
		l.print(t)
	}
	return err
}

func uniquelyNamed(b synthetic.Bibliography, predicate rdf.Term) (named []rdf.Quad) {
	holders := map[string]int{}
	for q := range b.Quads() {
		if q.P == predicate {
			named = append(named, q)
			holders[strings.ToLower(q.O.Value())]++
		}
	}
	return slices.DeleteFunc(named, func(q rdf.Quad) bool { return holders[strings.ToLower(q.O.Value())] > 1 })
}

// mistypeAnywhere drops, replaces or adds a letter, or swaps two.
func mistypeAnywhere(r *rand.Rand, name string) string {
	for {
		letters := []rune(name)
		switch at, other := r.IntN(len(letters)-1), 'a'+r.Int32N(26); r.IntN(4) {
		case 0:
			letters = slices.Delete(letters, at, at+1)
		case 1:
			letters[at] = other
		case 2:
			letters = slices.Insert(letters, at, other)
		default:
			letters[at], letters[at+1] = letters[at+1], letters[at]
		}
		if !strings.EqualFold(string(letters), name) {
			return string(letters)
		}
	}
}

type reconciled struct {
	names, first, matched, wrong int
	took                         time.Duration
}

func (t *reconciled) send(ctx context.Context, s *blackbox.Server, names []string, wanted []rdf.Term) error {
	queries := map[int]any{}
	for i, name := range names {
		queries[i] = map[string]any{"query": name, "limit": 3}
	}
	text, _ := json.Marshal(queries) // plain values
	started := time.Now()
	body, err := s.Post(ctx, "/reconcile", "application/x-www-form-urlencoded", []byte("queries="+url.QueryEscape(string(text))))
	t.took, t.names = t.took+time.Since(started), t.names+len(names)
	replies, err := blackbox.Decode[map[int]struct {
		Result []struct {
			ID    rdf.Term
			Match bool
		}
	}](body, err)
	for i, reply := range replies {
		if len(reply.Result) == 0 {
			continue
		}
		best := reply.Result[0]
		if best.Match {
			t.matched++
		}
		if best.ID == wanted[i] {
			t.first++
		} else if best.Match {
			t.wrong++
		}
	}
	return err
}
