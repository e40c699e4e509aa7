package store

import (
	"strconv"
	"strings"
)

// A table is one that is loaded in bulk or copied. NODES, PATHS, PATHNODES and STATEMENTS are the large
// ones: they grow with the graph, and PostgreSQL partitions them.
type table string

const (
	nodesTable      table = "NODES"
	namesTable      table = "NAMES"
	templatesTable  table = "TEMPLATES"
	pathsTable      table = "PATHS"
	pathNodesTable  table = "PATHNODES"
	statementsTable table = "STATEMENTS"
	sourcesTable    table = "SOURCES"
	foldersTable    table = "FOLDERS"
	membersTable    table = "FOLDER_MEMBERS"
)

func largeTables() []table { return []table{nodesTable, pathsTable, pathNodesTable, statementsTable} }

// columns returns the table's columns, and how many of them, from the first, are its key.
func (t table) columns() (names []string, key int) {
	switch t {
	case nodesTable, namesTable:
		return []string{"nid", "term"}, 1
	case templatesTable:
		return []string{"tid", "template", "predicates", "count"}, 1
	case pathsTable:
		return []string{"f_nid", "prev_nid", "tid", "pid", "length"}, 4
	case pathNodesTable:
		return []string{"pid", "position", "nid"}, 2
	case statementsTable:
		return []string{"s", "p", "o", "g", "sid"}, 5
	case sourcesTable:
		return []string{"sid", "path", "stamp", "digest", "format", "statements", "error", "warnings", "prefixes"}, 1
	case foldersTable:
		return []string{"name", "kind", "definition", "attributes", "size"}, 1
	case membersTable:
		return []string{"name", "position", "member"}, 2
	}
	return nil, 0
}

// An edit inserts a row unless its key is taken, or deletes the rows that begin with its values. So
// a list of edits that is carried out twice leaves what it left the first time.
type edit struct {
	Table  table
	Delete bool
	Values []any // each an int64 or a string
}

func (tx *Tx) put(t table, row ...any) {
	tx.do(func() error { return tx.session.edit(edit{t, false, row}) })
}

func (tx *Tx) remove(t table, key ...any) {
	tx.do(func() error { return tx.session.edit(edit{t, true, key}) })
}

func (e edit) statement() string {
	columns, _ := e.Table.columns()
	terms := make([]string, len(e.Values))
	for i := range terms {
		if terms[i] = "$" + strconv.Itoa(i+1); e.Delete {
			terms[i] = columns[i] + " = " + terms[i]
		}
	}
	if e.Delete {
		return "DELETE FROM " + string(e.Table) + " WHERE " + strings.Join(terms, " AND ")
	}
	return "INSERT INTO " + string(e.Table) + " VALUES (" + strings.Join(terms, ", ") + ") ON CONFLICT DO NOTHING"
}
