package main

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
)

// benchPConstruct times the making of path nodes from chains of citations, until they are stored.
func benchPConstruct(ctx context.Context, l *lab) error {
	for _, size := range l.sizes {
		t := newTable(fmt.Sprintf("pconstruct over citations, %s triples", formatSize(size)),
			"Chains", "Median", "Worst", "Paths, median", "Truncated")
		c := l.newCitations(size)
		err := l.serve(ctx, size, func(s *blackbox.Server) error {
			for _, kind := range []struct {
				name string
				ends func() (start, end string)
			}{
				{"from one paper to another", c.chain},
				{"from a paper to any", func() (string, string) { start, _ := c.chain(); return start, "?end" }},
				{"from any paper to one", func() (string, string) { _, end := c.chain(); return "?start", end }},
			} {
				row, err := timePathNodes(ctx, s, kind.name, (l.samples+4)/5, kind.ends)
				if err != nil {
					return err
				}
				t.add(row...)
			}
			return nil
		})
		if err != nil {
			return err
		}
		l.print(t)
	}
	return nil
}

// citations draws from the papers of a bibliography that cite others.
type citations struct {
	synthetic.Bibliography
	papers int
	random *rand.Rand
}

func (l *lab) newCitations(size int) citations {
	b := l.bibliography(size)
	return citations{b, b.Papers(), rand.New(rand.NewPCG(l.seed, 0))}
}

func (c citations) citing() (p synthetic.Paper) {
	for len(p.Cites) == 0 {
		p = c.Paper(c.random.IntN(c.papers))
	}
	return p
}

// chain follows random citations as far as they go, and returns the IRIs of both ends.
func (c citations) chain() (start, end string) {
	first := c.citing()
	last := first
	for len(last.Cites) > 0 {
		last = c.Paper(last.Cites[c.random.IntN(len(last.Cites))])
	}
	return synthetic.PaperIRI(first.Number).NTriples(), synthetic.PaperIRI(last.Number).NTriples()
}

func timePathNodes(ctx context.Context, s *blackbox.Server, name string, n int, ends func() (start, end string)) ([]string, error) {
	type reply struct {
		Folder struct {
			Size      int
			Truncated bool
		}
	}
	var took timings
	var sizes []int
	truncated := 0
	for range n {
		start, end := ends()
		text := fmt.Sprintf("%spconstruct chains (%s, %s, :cites (?paper :cites)*)", prologue, start, end)
		made, err := blackbox.Decode[reply](took.timeReply(func() ([]byte, error) { return s.Query(ctx, text) }))
		if err != nil {
			return nil, err
		}
		if made.Folder.Size == 0 {
			return nil, fmt.Errorf("no path for %s", text)
		}
		if sizes = append(sizes, made.Folder.Size); made.Folder.Truncated {
			truncated++
		}
		if err := s.Delete(ctx, "/api/v1/folders/chains"); err != nil {
			return nil, err
		}
	}
	return []string{name, took.median(), took.worst(), fmt.Sprint(percentile(sizes, 50)), formatPercent(truncated, n)}, nil
}
