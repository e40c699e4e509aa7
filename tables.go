package keytrail

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/keytrail/keytrail/internal/ingest"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/internal/tables"
)

// Tables tells how the CSV files, workbooks, SQLite databases and JSON records were read.
type Tables struct {
	Tables []Table `json:"tables"`
	// Skipped has the paths of up to 100 such files in roots whose tables are off: see [ReadOptions.Tables].
	Skipped []string `json:"skipped"`
}

// A Table is a class whose members are its rows.
type Table struct {
	Name   string `json:"name"`
	Source string `json:"source"` // the path of its file
	Class  string `json:"class"`
	Rows   int    `json:"rows"`
	// Key names the columns that make a row's IRI. Without any, all of its cells do.
	Key      []string       `json:"key"`
	Columns  []TableColumn  `json:"columns"`
	Links    []TableLink    `json:"links"`
	Warnings []TableWarning `json:"warnings"`
}

// A TableColumn is a predicate whose literals are its cells.
type TableColumn struct {
	Name      string `json:"name"`
	Predicate string `json:"predicate"`
	Datatype  string `json:"datatype"`
}

// A TableLink is a predicate from rows to the rows that have the same values in other columns, or to the
// objects that they hold.
type TableLink struct {
	Columns   []string `json:"columns"`
	Predicate string   `json:"predicate"`
	Table     string   `json:"table"`
	Class     string   `json:"class"` // of that table, whose name others may have too
	To        []string `json:"to"`
	Declared  bool     `json:"declared"` // or else guessed
	Dangling  int      `json:"dangling"` // the values that point at nothing
}

// A TableWarning is a warning with the first thousand lines that it concerns.
type TableWarning struct {
	Warning
	Lines []int `json:"lines"`
}

// Tables returns the tables in the order of their files.
func (db *DB) Tables(ctx context.Context) (*Tables, error) {
	all := new(Tables)
	return all, db.engine.Store.View(ctx, func(tx *store.Tx) error {
		files, skipped, err := ingest.Tables(tx)
		all.Tables, all.Skipped = []Table{}, orEmpty(skipped[:min(len(skipped), maxNamedFiles)])
		for _, file := range files {
			for _, t := range file.Tables {
				all.Tables = append(all.Tables, tableOf(file, t))
			}
		}
		return err
	})
}

func tableOf(file *tables.File, t *tables.Table) Table {
	table := Table{
		Name: t.Name, Source: file.Path, Class: string(t.Class), Rows: t.Rows, Key: orEmpty(t.Key),
		Columns: []TableColumn{}, Links: []TableLink{}, Warnings: []TableWarning{},
	}
	for _, c := range t.Columns {
		table.Columns = append(table.Columns, TableColumn{c.Name, string(t.Predicate(c.Name)), string(c.Datatype)})
	}
	for _, l := range t.Links {
		table.Links = append(table.Links, TableLink{l.Columns, string(t.LinkPredicate(l.Columns)), l.Table, string(l.Class), l.To, l.Declared, l.Dangling})
	}
	for _, child := range file.Tables {
		if member := []string{child.Member}; child.Parent == t.Name {
			table.Links = append(table.Links, TableLink{member, string(t.LinkPredicate(member)), child.Name, string(child.Class), []string{}, true, 0})
		}
	}
	for _, w := range slices.Concat(t.Warnings, t.Unlinked) {
		table.Warnings = append(table.Warnings, TableWarning{Warning{w.Kind, w.Count, w.Place(file.Path)}, orEmpty(w.Lines)})
	}
	return table
}

// A DataPackage declares the types, keys and links of the tables as they were read, so that they can be corrected.
type DataPackage struct {
	Folder     string          `json:"folder"`     // where it must be saved, as datapackage.json, to take effect
	Descriptor json.RawMessage `json:"descriptor"` // a Frictionless Data Package
}

// DataPackage returns the descriptor of all tables. One holds only within a root, so it is an [ErrInvalid] if they lie under several.
func (db *DB) DataPackage(ctx context.Context) (*DataPackage, error) {
	p := new(DataPackage)
	return p, db.engine.Store.View(ctx, func(tx *store.Tx) error {
		files, _, err := ingest.Tables(tx)
		if scopes := ingest.Scopes(tx, files); len(scopes) > 1 {
			return refuse(ErrInvalid, "the tables in %s and in %s each need a descriptor of their own; "+
				"index one of those alone into another database, and get its descriptor there", scopes[0], scopes[1])
		} else if err == nil {
			p.Descriptor, p.Folder, err = tables.WritePackage(files)
		}
		return err
	})
}
