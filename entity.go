package keytrail

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/store"
)

const (
	defaultFacts   = 10
	maxFacts       = 200  // in one list
	maxEntityFacts = 2000 // on one side of an entity, where each costs a look-up in the store
	maxFactSources = 5
	maxThings      = 1000
)

// A Thing is a node and, if it has classes, the one that says most about it.
type Thing struct {
	Node
	Class *Node `json:"class,omitempty"`
}

// An EntityRequest asks for a page of the triples around a node.
type EntityRequest struct {
	ID string `json:"id"`
	// Predicate keeps only the facts that have it.
	Predicate string `json:"predicate,omitempty"`
	// Offset skips that many facts of the Predicate or, if there is none, that many predicates.
	Offset int `json:"offset,omitempty"`
	// K is the most facts for each predicate: 10 by default, and at most 200.
	K    int    `json:"k,omitempty"`
	Lang string `json:"lang,omitempty"`
}

// An Entity is a node with what is said of it and what points at it.
type Entity struct {
	Thing
	Out       []Facts `json:"out"`
	In        []Facts `json:"in"`
	OutDegree int     `json:"out_degree"`
	InDegree  int     `json:"in_degree"`
	// Truncated says that more predicates follow. Whether more facts follow, each Count tells.
	Truncated bool `json:"truncated"`
}

// Facts are an entity's triples with one predicate, in one direction.
type Facts struct {
	Predicate Node   `json:"predicate"`
	Count     int    `json:"count"` // on all pages together
	Facts     []Fact `json:"facts"`
}

// A Fact is the other end of a triple, and up to five of the triple's sources: paths of files, or "" for the API.
type Fact struct {
	Thing
	Sources []string `json:"sources"`
}

// Entity returns a page of the triples around a node. Its cost follows the page, not the node's degree.
func (db *DB) Entity(ctx context.Context, req EntityRequest) (*Entity, error) {
	if req.K = cmp.Or(req.K, defaultFacts); req.K < 0 || req.K > maxFacts {
		return nil, refuse(ErrInvalid, "k is %d; ask for 1 to %d facts, and for the rest by offset", req.K, maxFacts)
	}
	if req.Offset < 0 {
		return nil, refuse(ErrInvalid, "offset is %d; it counts from 0", req.Offset)
	}
	s, err := db.engine.Snapshot()
	if err != nil {
		return nil, err
	}
	defer s.Release()
	n, err := mentioned(s.Graph, req.ID)
	if err != nil {
		return nil, err
	}
	page := factPage{snapshot: s, lang: req.Lang, k: req.K, skipPredicates: req.Offset}
	out, in := s.Graph.Out(n), s.Graph.In(n)
	e := &Entity{Thing: thingOf(s, n, req.Lang), OutDegree: len(out), InDegree: len(in)}
	if req.Predicate != "" {
		p, err := mentioned(s.Graph, req.Predicate)
		if err != nil {
			return nil, err
		}
		out, in = graph.With(out, p), graph.With(in, p)
		page.skipPredicates, page.skipFacts = 0, req.Offset
	}
	e.Out = page.of(out, func(p, o graph.NodeID) graph.Triple { return graph.Triple{S: n, P: p, O: o} })
	e.In = page.of(in, func(p, s graph.NodeID) graph.Triple { return graph.Triple{S: s, P: p, O: n} })
	e.Truncated = page.truncated
	return e, db.nameSources(ctx, slices.Concat(e.Out, e.In), page.triples)
}

// nameSources fills in the sources of the facts, which are the triples in order. While the database is
// unavailable, the facts go without.
func (db *DB) nameSources(ctx context.Context, lists []Facts, triples []graph.Triple) error {
	var sources [][]string
	err := db.engine.ViewIfReady(ctx, func(tx *store.Tx) error {
		sources = tx.Stating(triples, maxFactSources)
		return nil
	})
	for _, list := range lists {
		for i := 0; i < len(list.Facts) && len(sources) > 0; i++ {
			list.Facts[i].Sources, sources = orEmpty(sources[0]), sources[1:]
		}
	}
	return err
}

// A factPage cuts the same page from both sides of an entity.
type factPage struct {
	snapshot                  *engine.Snapshot
	lang                      string
	k                         int
	skipPredicates, skipFacts int
	truncated                 bool
	triples                   []graph.Triple // of the facts so far
}

func (page *factPage) of(edges []graph.Edge, triple func(predicate, other graph.NodeID) graph.Triple) []Facts {
	lists, skip := []Facts{}, page.skipPredicates
	for p, run := range byPredicate(edges) {
		if skip--; skip >= 0 {
			continue
		}
		if len(lists) == maxEntityFacts/page.k {
			page.truncated = true
			break
		}
		list := Facts{Predicate: nodeOf(page.snapshot, p, page.lang), Count: len(run), Facts: []Fact{}}
		run = run[min(page.skipFacts, len(run)):]
		for _, e := range run[:min(page.k, len(run))] {
			list.Facts = append(list.Facts, Fact{thingOf(page.snapshot, e.Node(), page.lang), []string{}})
			page.triples = append(page.triples, triple(p, e.Node()))
		}
		lists = append(lists, list)
	}
	return lists
}

// byPredicate yields sorted edges in runs of one predicate, without reading through the runs.
func byPredicate(edges []graph.Edge) iter.Seq2[graph.NodeID, []graph.Edge] {
	return func(yield func(graph.NodeID, []graph.Edge) bool) {
		for len(edges) > 0 {
			run := graph.With(edges, edges[0].Predicate())
			if !yield(run[0].Predicate(), run) {
				return
			}
			edges = edges[len(run):]
		}
	}
}

// Things returns the label and class of up to 1,000 nodes or predicates, such as those in a query's result.
// It leaves out the ids that the graph does not use.
func (db *DB) Things(ids []string, lang string) ([]Thing, error) {
	if len(ids) > maxThings {
		return nil, refuse(ErrInvalid, "%d ids are too many; ask for at most %d at a time", len(ids), maxThings)
	}
	s, err := db.engine.Snapshot()
	if err != nil {
		return nil, err
	}
	defer s.Release()
	things := []Thing{}
	for _, id := range ids {
		if n := s.Graph.Lookup(rdf.Term(id)); n != graph.None {
			things = append(things, thingOf(s, n, lang))
		}
	}
	return things, nil
}

// mentioned returns the node or predicate with that id. An id from a reply is taken as it is, for
// published data holds IRIs that no parser would accept.
func mentioned(g *graph.Graph, id string) (graph.NodeID, error) {
	if n := g.Lookup(rdf.Term(id)); n != graph.None {
		return n, nil
	}
	term, err := termOf(id)
	if err != nil {
		return graph.None, err
	}
	if n := g.Lookup(term); n != graph.None {
		return n, nil
	}
	return graph.None, refuse(ErrNotFound, "no statement mentions %.200q; search for it by name", id)
}

func thingOf(s *engine.Snapshot, n graph.NodeID, lang string) Thing {
	thing := Thing{Node: nodeOf(s, n, lang)}
	if class := classOf(s.Graph, n); class != graph.None {
		thing.Class = new(nodeOf(s, class, lang))
	}
	return thing
}

// classOf returns the most specific class of n, or None.
func classOf(g *graph.Graph, n graph.NodeID) graph.NodeID {
	if classes := classesOf(g, n); len(classes) > 0 {
		return classes[0]
	}
	return graph.None
}
