package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
)

// Predicates that no bibliography has, so that every edge made with them is new.
const (
	seeAlso rdf.Term = rdf.NamespaceRDFS + "seeAlso"
	comment rdf.Term = rdf.NamespaceRDFS + "comment"
)

// benchChanges times single changes. It adds a graph a tenth the size of the smallest, to show
// whether their cost depends on the size.
func benchChanges(ctx context.Context, l *lab) error {
	sizes := append([]int{l.sizes[0] / 10}, l.sizes...)
	t := newSizeTable("One change, durable and searchable: median (95th percentile)", sizes)
	folder := filepath.Join(l.dir, "saved")
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	for _, size := range sizes {
		e := l.newEditor(size)
		report := func(name string, took timings) { t.extend(name, fmt.Sprintf("%s (%s)", took.median(), took.p95())) }
		err := l.serve(ctx, size, func(s *blackbox.Server) error {
			for _, kind := range e.kinds() {
				inserts, deletes, err := timeEdges(ctx, s, kind.edge, l.samples)
				if err != nil {
					return fmt.Errorf("%s: %w", kind.name, err)
				}
				report("Insert "+kind.name, inserts)
				report("Delete "+kind.name, deletes)
			}
			saves, err := timeSaves(ctx, s, e, filepath.Join(folder, "note.nt"), (l.samples+4)/5)
			report("Save a small file", saves)
			return err
		}, folder)
		if err != nil {
			return err
		}
	}
	l.print(t)
	return nil
}

// An editor makes up edges that a bibliography lacks.
type editor struct {
	random *rand.Rand
	papers int
	order  []int // of the papers, so that none is used again before all have been
	used   int
}

func (l *lab) newEditor(size int) *editor {
	random, papers := rand.New(rand.NewPCG(l.seed, 0)), l.bibliography(size).Papers()
	return &editor{random: random, papers: papers, order: random.Perm(papers)}
}

func (e *editor) paper() rdf.Term {
	e.used++
	return synthetic.PaperIRI(e.order[e.used%e.papers])
}

// note gives a paper a literal of one word that is new to the graph.
func (e *editor) note() rdf.Quad {
	word := make([]byte, 14)
	for i := range word {
		word[i] = byte('a' + e.random.IntN(26))
	}
	return rdf.Quad{S: e.paper(), P: comment, O: rdf.Literal(string(word))}
}

type edgeKind struct {
	name string
	edge func() rdf.Quad
}

func (e *editor) kinds() []edgeKind {
	hub := synthetic.VenueIRI(0)
	return []edgeKind{
		{"an edge between papers", func() rdf.Quad { return rdf.Quad{S: e.paper(), P: seeAlso, O: e.paper()} }},
		{"an edge into a hub", func() rdf.Quad { return rdf.Quad{S: e.paper(), P: seeAlso, O: hub} }},
		{"an edge out of a hub", func() rdf.Quad { return rdf.Quad{S: hub, P: seeAlso, O: e.paper()} }},
		{"an edge to new text", e.note},
	}
}

func line(q rdf.Quad) string { return string(synthetic.AppendNTriples(nil, q)) }

// timeEdges inserts n edges one by one, and then deletes them. New text must be found at once.
func timeEdges(ctx context.Context, s *blackbox.Server, edge func() rdf.Quad, n int) (inserts, deletes timings, err error) {
	edges := map[rdf.Quad]bool{}
	for range n {
		edges[edge()] = true
	}
	for q := range edges {
		if err := inserts.time(func() error { return applyOne(ctx, s, blackbox.Change{Insert: line(q)}) }); err != nil {
			return nil, nil, err
		}
		if q.O.Kind() == rdf.KindLiteral {
			if err := awaitSearch(ctx, s, q, true, 0); err != nil {
				return nil, nil, err
			}
		}
	}
	for q := range edges {
		if err := deletes.time(func() error { return applyOne(ctx, s, blackbox.Change{Delete: line(q)}) }); err != nil {
			return nil, nil, err
		}
	}
	return inserts, deletes, nil
}

func applyOne(ctx context.Context, s *blackbox.Server, change blackbox.Change) error {
	applied, err := s.Apply(ctx, change)
	if err == nil && applied.Deleted+applied.Inserted != 1 {
		return fmt.Errorf("%+v gave %+v", change, applied)
	}
	return err
}

// timeSaves saves a file as editors do, each time with one new word, until a search finds that word.
func timeSaves(ctx context.Context, s *blackbox.Server, e *editor, path string, n int) (took timings, err error) {
	const patience, lines = 30 * time.Second, 20
	var rest string
	for range lines - 1 {
		rest += line(e.note())
	}
	var note rdf.Quad
	for range n {
		note = e.note()
		err := took.time(func() error {
			if err := os.WriteFile(path+".tmp", []byte(line(note)+rest), 0o644); err != nil {
				return err
			}
			if err := os.Rename(path+".tmp", path); err != nil {
				return err
			}
			return awaitSearch(ctx, s, note, true, patience)
		})
		if err != nil {
			return nil, err
		}
	}
	if err := os.WriteFile(path, nil, 0o644); err != nil {
		return nil, err
	}
	return took, awaitSearch(ctx, s, note, false, patience)
}

// awaitSearch asks for a note's word until its paper is found, or no longer found.
func awaitSearch(ctx context.Context, s *blackbox.Server, note rdf.Quad, want bool, patience time.Duration) error {
	for deadline := time.Now().Add(patience); ; time.Sleep(5 * time.Millisecond) {
		found, err := s.Finds(ctx, note.O.Value(), string(note.S))
		if err != nil || found == want {
			return err
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("a search for %s gives %s: %v, want %v", note.O, note.S, found, want)
		}
	}
}
