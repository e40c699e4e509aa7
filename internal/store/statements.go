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

func quadKey(q graph.Quad) []any { return []any{int64(q.S), int64(q.P), int64(q.O), int64(q.G)} }

func (s Statement) key() []any { return append(quadKey(s.Quad), int64(s.Source)) }

// Assert records a statement, unless it is there.
func (tx *Tx) Assert(s Statement) { tx.put(statementsTable, s.key()...) }

// Retract removes statements, and returns those of their quads that no other source states.
func (tx *Tx) Retract(statements []Statement) (unstated []graph.Quad) {
	sorted := slices.SortedFunc(slices.Values(statements), Statement.Compare)
	var quads []graph.Quad
	var keys [][]any
	from := 0
	for i, s := range sorted {
		if i+1 == len(sorted) || sorted[i+1].Quad != s.Quad {
			// One source more than are leaving is enough to find one that stays.
			quads, keys = append(quads, s.Quad), append(keys, append(quadKey(s.Quad), i-from+2))
			from = i + 1
		}
	}
	stated := make([]bool, len(quads))
	var source SourceID
	for i := range tx.eachOf("SELECT sid FROM STATEMENTS WHERE s = $1 AND p = $2 AND o = $3 AND g = $4 LIMIT $5", keys, id(&source)) {
		_, leaves := slices.BinarySearchFunc(sorted, Statement{quads[i], source}, Statement.Compare)
		stated[i] = stated[i] || !leaves
	}
	for _, s := range sorted {
		tx.remove(statementsTable, s.key()...)
	}
	for i, q := range quads {
		if !stated[i] {
			unstated = append(unstated, q)
		}
	}
	return unstated
}

// Purge takes a quad from every source.
func (tx *Tx) Purge(q graph.Quad) { tx.remove(statementsTable, quadKey(q)...) }

// Statements yields every statement in order.
func (tx *Tx) Statements() iter.Seq[Statement] {
	return tx.statements("SELECT s, p, o, g, sid FROM STATEMENTS ORDER BY s, p, o, g, sid")
}

// StatedBy yields the statements of one source in order.
func (tx *Tx) StatedBy(source SourceID) iter.Seq[Statement] {
	return tx.statements("SELECT s, p, o, g, sid FROM STATEMENTS WHERE sid = $1 ORDER BY s, p, o, g", source)
}

// StatedOf is [Tx.StatedBy] for only some subjects. It reads a row for each of the others, and not one for
// each of their statements.
func (tx *Tx) StatedOf(source SourceID, wanted func(subject graph.NodeID) bool) iter.Seq[Statement] {
	return func(yield func(Statement) bool) {
		var keys [][]any
		s := Statement{Source: source}
		for range tx.each("SELECT DISTINCT s FROM STATEMENTS WHERE sid = $1 ORDER BY s", []any{source}, id(&s.S)) {
			if wanted(s.S) {
				keys = append(keys, []any{int64(s.S), int64(source)})
			}
		}
		for range tx.eachOf("SELECT s, p, o, g FROM STATEMENTS WHERE s = $1 AND sid = $2 ORDER BY p, o, g", keys, id(&s.S), id(&s.P), id(&s.O), id(&s.G)) {
			if !yield(s) {
				return
			}
		}
	}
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

// Stating returns, for each triple, the paths of up to limit files that state it in any graph, in
// order, after "" if the API does.
func (tx *Tx) Stating(triples []graph.Triple, limit int) [][]string {
	keys, paths := make([][]any, len(triples)), make([][]string, len(triples))
	for i, t := range triples {
		keys[i] = []any{t.S, t.P, t.O, limit}
	}
	var path string
	for i := range tx.eachOf(`SELECT DISTINCT coalesce(path, '') AS source
		FROM STATEMENTS LEFT JOIN SOURCES USING (sid) WHERE s = $1 AND p = $2 AND o = $3
		ORDER BY source LIMIT $4`, keys, &path) {
		paths[i] = append(paths[i], path)
	}
	return paths
}

// CountAPI returns how many statements came through the API.
func (tx *Tx) CountAPI() (n int) {
	tx.one("SELECT count(*) FROM STATEMENTS WHERE sid = $1", []any{API}, &n)
	return n
}
