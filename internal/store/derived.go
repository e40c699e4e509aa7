package store

import "slices"

// partSize keeps each blob far below what a row can hold.
const partSize = 8 << 20

// PutDerived keeps derived data under a name until the next bulk build. The data must record which
// generation it reflects.
func (tx *Tx) PutDerived(name string, data []byte) {
	tx.exec("DELETE FROM DERIVED WHERE name = $1", name)
	for i, part := range slices.Collect(slices.Chunk(data, partSize)) {
		tx.exec("INSERT INTO DERIVED VALUES ($1, $2, $3)", name, i, part)
	}
}

// Derived returns what was kept under a name, or nil.
func (tx *Tx) Derived(name string) (data []byte) {
	for part := range column[[]byte](tx, "SELECT data FROM DERIVED WHERE name = $1 ORDER BY part", name) {
		data = append(data, part...)
	}
	return data
}
