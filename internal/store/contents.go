package store

import (
	"iter"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// Contents returns the stored terms and quads, from which a graph can be built again. The caller adds
// the junction rule.
func (tx *Tx) Contents() graph.Contents {
	return graph.Contents{
		Version: tx.state.Version,
		Limit:   tx.state.LastNode + 1,
		Terms:   tx.terms("SELECT nid, term FROM NODES UNION SELECT nid, term FROM NAMES ORDER BY nid"),
		Quads:   Quads(tx.Statements()),
		Err:     tx.Err,
	}
}

// Quads yields the distinct quads of sorted statements.
func Quads(statements iter.Seq[Statement]) iter.Seq[graph.Quad] {
	return func(yield func(graph.Quad) bool) {
		var last graph.Quad
		for s := range statements {
			if s.Quad != last && !yield(s.Quad) {
				return
			}
			last = s.Quad
		}
	}
}

func (tx *Tx) terms(query string) iter.Seq[graph.Entry] {
	return func(yield func(graph.Entry) bool) {
		var n graph.NodeID
		var term string
		for range tx.each(query, nil, id(&n), &term) {
			if !yield(graph.Entry{ID: n, Term: rdf.Term(term)}) {
				return
			}
		}
	}
}

// Templates returns the rows of TEMPLATES in order of id.
func (tx *Tx) Templates() (all []graph.Template) {
	var t graph.Template
	var predicates string
	for range tx.each("SELECT tid, predicates, count FROM TEMPLATES ORDER BY tid", nil, id(&t.ID), &predicates, &t.Count) {
		t.Predicates = nil
		tx.decode(predicates, &t.Predicates)
		all = append(all, t)
	}
	return all
}
