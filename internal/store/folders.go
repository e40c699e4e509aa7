package store

import "github.com/keytrail/keytrail/internal/rdf"

// A Folder is a folder node or a path node.
type Folder struct {
	Name       string
	Kind       string
	Definition string // the query that made it
	Attributes map[string]string
	Size       int // how many members it has
}

// Folders returns all folders in order of name.
func (tx *Tx) Folders() []Folder {
	return tx.folders("SELECT name, kind, definition, attributes, size FROM FOLDERS ORDER BY name")
}

// Folder returns the folder of that name, and whether there is one.
func (tx *Tx) Folder(name string) (Folder, bool) {
	for _, f := range tx.folders("SELECT name, kind, definition, attributes, size FROM FOLDERS WHERE name = $1", name) {
		return f, true
	}
	return Folder{}, false
}

func (tx *Tx) folders(query string, args ...any) (all []Folder) {
	var f Folder
	var attributes string
	for range tx.each(query, args, &f.Name, &f.Kind, &f.Definition, &attributes, &f.Size) {
		f.Attributes = nil
		tx.decode(attributes, &f.Attributes)
		all = append(all, f)
	}
	return all
}

// Members returns a folder's members in the order in which they were put.
func (tx *Tx) Members(name string) (members []rdf.Term) {
	for m := range column[string](tx, "SELECT member FROM FOLDER_MEMBERS WHERE name = $1 ORDER BY position", name) {
		members = append(members, rdf.Term(m))
	}
	return members
}

// PutFolder records a folder in the place of any of the same name. It ignores f.Size.
func (tx *Tx) PutFolder(f Folder, members []rdf.Term) {
	tx.DropFolder(f.Name)
	tx.exec("INSERT INTO FOLDERS VALUES ($1, $2, $3, $4, $5)", f.Name, f.Kind, f.Definition, tx.encode(f.Attributes), len(members))
	rows := tx.inserter(membersTable)
	defer rows.close()
	for i, m := range members {
		rows.add(f.Name, int64(i+1), string(m))
	}
}

// DropFolder removes a folder, and reports whether there was one.
func (tx *Tx) DropFolder(name string) bool {
	tx.exec("DELETE FROM FOLDER_MEMBERS WHERE name = $1", name)
	return tx.one("DELETE FROM FOLDERS WHERE name = $1 RETURNING size", []any{name}, new(int64))
}
