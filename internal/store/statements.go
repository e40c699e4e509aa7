package store

import (
	"cmp"
	"iter"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
)

// A Statement is a quad as one source states it.
type Statement struct {
	graph.Quad
	Source SourceID
}

// Compare orders statements as the table does.
func (s Statement) Compare(t Statement) int {
	if c := s.Quad.Compare(t.Quad); c != 0 {
		return c
	}
	return cmp.Compare(s.Source, t.Source)
}

// Assert records a statement, unless it is there.
func (tx *Tx) Assert(s Statement) {
	tx.exec("INSERT INTO STATEMENTS VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING", s.S, s.P, s.O, s.G, s.Source)
}

// Retract removes a statement, and reports whether another source still states its quad.
func (tx *Tx) Retract(s Statement) (stated bool) {
	tx.exec("DELETE FROM STATEMENTS WHERE s = $1 AND p = $2 AND o = $3 AND g = $4 AND sid = $5", s.S, s.P, s.O, s.G, s.Source)
	return tx.one("SELECT 1 FROM STATEMENTS WHERE s = $1 AND p = $2 AND o = $3 AND g = $4 LIMIT 1",
		[]any{s.S, s.P, s.O, s.G}, new(int64))
}

// Purge takes a quad from every source.
func (tx *Tx) Purge(q graph.Quad) {
	tx.exec("DELETE FROM STATEMENTS WHERE s = $1 AND p = $2 AND o = $3 AND g = $4", q.S, q.P, q.O, q.G)
}

// Statements yields every statement in order.
func (tx *Tx) Statements() iter.Seq[Statement] {
	return tx.statements("SELECT s, p, o, g, sid FROM STATEMENTS ORDER BY s, p, o, g, sid")
}

// StatedBy yields the statements of one source in order.
func (tx *Tx) StatedBy(source SourceID) iter.Seq[Statement] {
	return tx.statements("SELECT s, p, o, g, sid FROM STATEMENTS WHERE sid = $1 ORDER BY s, p, o, g", source)
}

func (tx *Tx) statements(query string, args ...any) iter.Seq[Statement] {
	return func(yield func(Statement) bool) {
		var s Statement
		for range tx.each(query, args, id(&s.S), id(&s.P), id(&s.O), id(&s.G), id(&s.Source)) {
			if !yield(s) {
				return
			}
		}
	}
}

// Stating returns the paths of up to limit files that state a triple in any graph, in order, after ""
// if the API does.
func (tx *Tx) Stating(t graph.Triple, limit int) []string {
	return slices.Collect(column[string](tx, `SELECT DISTINCT coalesce(path, '') AS source
		FROM STATEMENTS LEFT JOIN SOURCES USING (sid) WHERE s = $1 AND p = $2 AND o = $3
		ORDER BY source LIMIT $4`, t.S, t.P, t.O, limit))
}

// CountAPI returns how many statements came through the API.
func (tx *Tx) CountAPI() (n int) {
	tx.one("SELECT count(*) FROM STATEMENTS WHERE sid = $1", []any{API}, &n)
	return n
}
