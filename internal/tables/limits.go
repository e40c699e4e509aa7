package tables

import "fmt"

// The limits that keep a damaged or hostile file from exhausting the machine. docs/tables.md states them.
const (
	maxCell    = 1<<lengthBits - 1 // bytes
	maxColumns = 16384             // of a table, as in Excel
	maxTables  = 2000              // of a file
	maxDepth   = 32                // of JSON objects within each other

	// A file may have freeCells cells, empty ones included, and beyond that cellRatio for each byte of its text.
	freeCells = 20_000_000
	cellRatio = 8

	// A workbook may expand to freeUnpacked bytes, and beyond that to unpackRatio times its own size.
	freeUnpacked = 96 << 20
	unpackRatio  = 100

	maxLines = 1000 // that a warning lists; it counts them all
)

var (
	errBomb = fmt.Errorf("it expands past the limit: to over %d MiB, and over %d times its size; "+
		"if you trust it, save it as CSV", freeUnpacked>>20, unpackRatio)
	errLongCell = fmt.Errorf("a cell is longer than the limit of %d MiB", (maxCell+1)>>20)
	errColumns  = fmt.Errorf("a table has more than the limit of %d columns", maxColumns)
	errTables   = fmt.Errorf("it has more than the limit of %d tables", maxTables)
	errSparse   = fmt.Errorf("it has over %d million cells, nearly all of them empty; remove the stray columns", freeCells/1_000_000)
)

// admit counts so many more cells of the file.
func (b *body) admit(cells int) error {
	if b.cells += cells; b.cells > freeCells && b.cells > cellRatio*b.bytes {
		return errSparse
	}
	return nil
}
