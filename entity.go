package keytrail

import (
	"cmp"
	"context"
	"slices"

	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/explore"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/store"
)

const (
	defaultFacts   = 10
	maxFacts       = 200 // in one list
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
	n, err := explore.Mentioned(s.Graph, req.ID)
	if err != nil {
		return nil, err
	}
	page := explore.Page{Offset: req.Offset, K: req.K}
	if req.Predicate != "" {
		if page.Predicate, err = explore.Mentioned(s.Graph, req.Predicate); err != nil {
			return nil, err
		}
	}
	out, in, truncated := page.Of(s.Graph, n)
	e := &Entity{Thing: thingOf(s, n, req.Lang), OutDegree: s.Graph.OutDegree(n), InDegree: s.Graph.InDegree(n), Truncated: truncated}
	var triples []graph.Triple
	spell := func(lists []explore.Facts) []Facts {
		spelt := []Facts{}
		for _, list := range lists {
			facts := Facts{Predicate: nodeOf(s, list.Predicate, req.Lang), Count: list.Count, Facts: []Fact{}}
			for i, other := range list.Others {
				facts.Facts = append(facts.Facts, Fact{thingOf(s, other, req.Lang), []string{}})
				triples = append(triples, list.Triple(n, i))
			}
			spelt = append(spelt, facts)
		}
		return spelt
	}
	e.Out, e.In = spell(out), spell(in)
	return e, db.nameSources(ctx, slices.Concat(e.Out, e.In), triples)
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

func thingOf(s *engine.Snapshot, n graph.NodeID, lang string) Thing {
	thing := Thing{Node: nodeOf(s, n, lang)}
	if class := s.Text.Schema().TypeOf(n); class != graph.None {
		thing.Class = new(nodeOf(s, class, lang))
	}
	return thing
}
