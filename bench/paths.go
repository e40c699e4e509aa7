package main

import (
	"context"
	"fmt"
	"io/fs"
	"iter"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"time"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/lusolve"
)

// benchPaths repeats the SPARQ2L paper's workload in process, with plain search beside it.
func benchPaths(ctx context.Context, l *lab) error {
	sizes := newTable("Path sequences", "Graph", "Triples", "Strong components", "Over budget", "p-expressions", "Terms", "Build", "Stored")
	for _, name := range []string{"university", "conferences", "pathways"} {
		g, err := l.pathGraph(ctx, name)
		if err != nil {
			l.skip("paths on "+name, err)
			continue
		}
		start := time.Now()
		s, err := lusolve.Build(ctx, g)
		if err != nil {
			return err
		}
		took, stats := time.Since(start), s.Stats()
		stored, err := s.MarshalBinary()
		if err != nil {
			return err
		}
		sizes.add(name, fmt.Sprint(g.TripleCount()), fmt.Sprint(stats.Components), fmt.Sprint(stats.OverBudget),
			fmt.Sprint(stats.Elements), fmt.Sprint(stats.Terms), formatDuration(took), formatMemory(int64(len(stored))))
		if err := l.timePaths(ctx, name, g, s); err != nil {
			return err
		}
	}
	l.print(sizes)
	return nil
}

func (l *lab) pathGraph(ctx context.Context, name string) (*graph.Graph, error) {
	if name == "university" {
		return graph.FromQuads(synthetic.Universities(min(6, 1+l.sizes[0]/200_000), l.seed), nil), nil // the paper's size from 1M on
	}
	dir, err := l.sharedPath("graphs", name)
	if err != nil {
		return nil, err
	}
	var quads []rdf.Quad
	err = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		_, err = reader.ReadFile(ctx, path, reader.Options{}, func(q rdf.Quad) error {
			for _, term := range []*rdf.Term{&q.S, &q.O} {
				if term.Kind() == rdf.KindBlank {
					*term += rdf.Term(path) // a label means nothing outside its file
				}
			}
			quads = append(quads, q)
			return nil
		})
		return err
	})
	return graph.FromQuads(quads, nil), err
}

// A workload is one of the paper's six kinds of pair.
type workload struct {
	name                        string
	connected, fromTree, toTree bool
}

// forcedPatience bounds the time for a row of "Path-Solve always", which a dense graph makes very slow.
const forcedPatience = 3 * time.Second

func (l *lab) timePaths(ctx context.Context, name string, g *graph.Graph, s *lusolve.Sequence) error {
	t := newTable("First 10 directed paths, "+name+" (median / worst)", "Pairs", "As served", "Path-Solve always", "Plain search", "By labels", "By Path-Solve")
	for _, w := range []workload{
		{"connected, non-tree to non-tree", true, false, false},
		{"connected, non-tree to tree", true, false, true},
		{"connected, tree to tree", true, true, true},
		{"disconnected, non-tree to non-tree", false, false, false},
		{"disconnected, non-tree to tree", false, false, true},
		{"disconnected, tree to tree", false, true, true},
	} {
		queries := w.draw(rand.New(rand.NewPCG(l.seed, 0)), g, s, l.samples)
		if len(queries) == 0 {
			continue
		}
		row, methods := []string{w.name}, map[string]int{}
		var found [3][]int
		for i, sequence := range []*lusolve.Sequence{s, s.WithScanLimit(trail.Unbounded), nil} {
			var took timings
			start := time.Now()
			for _, q := range queries {
				if sequence != s && sequence != nil && time.Since(start) > forcedPatience {
					break
				}
				count, plan := 0, lusolve.Plan{}
				if err := took.timeBest(func() (err error) {
					var walks iter.Seq2[trail.Walk, error]
					walks, plan = lusolve.Paths(ctx, g, sequence, q)
					count, err = countFirst(walks, 10)
					return err
				}); err != nil {
					return err
				}
				if found[i] = append(found[i], count); sequence == s {
					methods[plan.Method]++
				}
			}
			if row = append(row, took.median()+" / "+took.worst()); len(took) < len(queries) {
				row[len(row)-1] += fmt.Sprintf(" (%d pairs)", len(took))
			}
		}
		if !slices.Equal(found[0], found[2]) || !slices.Equal(found[1], found[2][:len(found[1])]) || slices.Contains(found[2], 0) == w.connected {
			return fmt.Errorf("%s, %s: the ways disagree on the number of paths: %v", name, w.name, found)
		}
		t.add(append(row, formatPercent(methods["labels"], len(queries)), formatPercent(methods["path-solve"], len(queries)))...)
	}
	l.print(t)
	return nil
}

// timeBest adds the least of three runs, since one interruption outweighs an operation of microseconds.
func (t *timings) timeBest(operation func() error) error {
	var runs timings
	for range 3 {
		if err := runs.time(operation); err != nil {
			return err
		}
	}
	*t = append(*t, slices.Min(runs))
	return nil
}

func countFirst(walks iter.Seq2[trail.Walk, error], limit int) (count int, err error) {
	for _, err = range walks {
		if count++; count == limit {
			break
		}
	}
	return count, err
}

// draw returns up to count queries: a random target, and a random source among the nodes that do, or do
// not, reach it.
func (w workload) draw(r *rand.Rand, g *graph.Graph, s *lusolve.Sequence, count int) (queries []trail.Query) {
	resources := map[bool][]graph.NodeID{}
	for n := range g.Limit() {
		if g.IsNode(n) && g.Kind(n) != rdf.KindLiteral {
			resources[s.InTree(n)] = append(resources[s.InTree(n)], n)
		}
	}
	targets := resources[w.toTree]
	for _, i := range r.Perm(len(targets)) {
		above := ancestors(g, targets[i])
		sources := slices.DeleteFunc(slices.Clone(resources[w.fromTree]), func(n graph.NodeID) bool {
			return n == targets[i] || above[n] != w.connected
		})
		if len(sources) > 0 {
			queries = append(queries, trail.Query{From: trail.Only(sources[r.IntN(len(sources))]), To: trail.Only(targets[i])})
		}
		if len(queries) == count {
			break
		}
	}
	return queries
}

// ancestors marks, by id, the nodes from which a path leads to n.
func ancestors(g *graph.Graph, n graph.NodeID) []bool {
	above := make([]bool, g.Limit())
	for todo := []graph.NodeID{n}; len(todo) > 0; todo = todo[1:] {
		for _, e := range g.In(todo[0]) {
			if !above[e.Node()] {
				above[e.Node()], todo = true, append(todo, e.Node())
			}
		}
	}
	return above
}
