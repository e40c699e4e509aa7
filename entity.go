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

	// The rest says how the node reads. It comes with the first page, unless that is of one predicate.
	Definition string `json:"definition,omitempty"`
	ReplacedBy []Node `json:"replaced_by,omitempty"` // what to use instead, if it is deprecated
	Same       []Node `json:"same,omitempty"`        // the other IRIs of the same thing
	// Tree has a class, a property or a concept among its ancestors and children, from the top down.
	Tree          []Branch `json:"tree,omitempty"`
	TreeTruncated bool     `json:"tree_truncated,omitempty"`
	// Restrictions are the class expressions of OWL that describe it, and Folded the facts that other
	// plumbing stands for. Each has up to 200, and FoldedTruncated says that either may have more.
	Restrictions    []Restriction `json:"restrictions,omitempty"`
	Folded          []FoldedFact  `json:"folded,omitempty"`
	FoldedTruncated bool          `json:"folded_truncated,omitempty"`
}

// A Branch is one row of a tree. A node with several parents has a row below each.
type Branch struct {
	Node
	Depth    int `json:"depth"`
	Children int `json:"children"` // in the graph, whether they have rows or not; counted up to 5,000
}

// A Restriction is a class expression in words, such as "part of some (stamen or carpel)".
type Restriction struct {
	// Relation is "subclass of", "equivalent to", "disjoint with", "instance of", "domain" or "range".
	Relation string            `json:"relation"`
	Text     string            `json:"text"`
	Parts    []RestrictionPart `json:"parts"`
}

// A RestrictionPart is a keyword, a bracket or, if it has an id, the label of a node.
type RestrictionPart struct {
	Text string `json:"text"`
	ID   string `json:"id,omitempty"`
}

// A FoldedFact is a fact that several triples state together, such as a member of a list.
type FoldedFact struct {
	Phrase string `json:"phrase"` // the words for its arrow
	Kind   string `json:"kind"`   // "restriction", "member", "label", "value", "statement" or "link"
	Inward bool   `json:"inward"` // it points at the entity
	Other  Thing  `json:"other"`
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
	if page.Offset == 0 && page.Predicate == graph.None {
		e.read(ctx, s, n, req.Lang)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return e, db.nameSources(ctx, slices.Concat(e.Out, e.In), triples)
}

// read fills in how the node reads.
func (e *Entity) read(ctx context.Context, s *engine.Snapshot, n graph.NodeID, lang string) {
	view := s.Text.Schema().View()
	e.Definition, e.ReplacedBy = view.Definition(n, lang), replacements(s, n, lang)
	for _, same := range view.Same(n) {
		if same != n {
			e.Same = append(e.Same, nodeOf(s, same, lang))
		}
	}
	rows, truncated := explore.Tree(ctx, view.Schema, n, lang)
	for _, row := range rows {
		e.Tree = append(e.Tree, Branch{nodeOf(s, row.Node, lang), row.Depth, row.Children})
	}
	axioms, moreAxioms := view.Axioms(n, lang)
	for _, axiom := range axioms {
		r := Restriction{Relation: axiom.Relation, Text: axiom.String()}
		for _, w := range axiom.Words {
			r.Parts = append(r.Parts, RestrictionPart{w.Text, string(s.Graph.Term(w.Node))})
		}
		e.Restrictions = append(e.Restrictions, r)
	}
	folded, moreFolded := explore.FoldedAt(ctx, view, n, lang)
	for _, f := range folded {
		e.Folded = append(e.Folded, FoldedFact{f.Phrase, f.Kind.String(), f.Inward, thingOf(s, f.Other, lang)})
	}
	e.TreeTruncated, e.FoldedTruncated = truncated, moreAxioms || moreFolded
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
