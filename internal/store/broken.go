package store

// Broken returns, in order, the paths of up to limit roots and sources that have an error.
func (tx *Tx) Broken(limit int) (paths []string) {
	var path string
	for range tx.each(`SELECT path FROM ROOTS WHERE error <> '' UNION SELECT path FROM SOURCES WHERE error <> ''
		ORDER BY path LIMIT $1`, []any{limit}, &path) {
		paths = append(paths, path)
	}
	return paths
}
