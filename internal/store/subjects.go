package store

import (
	"iter"

	"github.com/keytrail/keytrail/internal/graph"
)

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
