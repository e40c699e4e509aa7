// Package tables turns CSV files, workbooks, SQLite databases and JSON records into statements, after
// the W3C's "A Direct Mapping of Relational Data to RDF": a table is a class, a row a node, a column a
// predicate, and a foreign key a second predicate from row to row.
//
// There are three steps. [Open] reads one file into columns, and decides each column's type (types.go)
// and each table's key (key.go). [Connect] finds the links among the files that belong together.
// [File.Statements] then spells a file out.
//
// It promises that:
//   - the statements depend on the files alone, and not on the order of their rows;
//   - a row's IRI depends on no other file's rows;
//   - whatever is repaired, doubted or left out is told in a [Warning].
//
// A [File] is also its own description. Stored as JSON it has no cells, but enough for Connect to see
// that an edit elsewhere does not concern it, and so to leave it unread.
package tables
