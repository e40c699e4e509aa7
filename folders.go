package keytrail

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/sparq2l"
)

// A Folder is a folder node or a path node: the stored result of an fconstruct or a pconstruct, or the paths
// given to [DB.SavePaths]. It stays as it is, whatever becomes of the graph, until it is refreshed or dropped.
type Folder struct {
	Name       string            `json:"name"`
	Kind       string            `json:"kind"`       // "folder", "folders" for a folder of folders, or "path"
	Definition string            `json:"definition"` // empty for saved paths
	Attributes map[string]string `json:"attributes"`
	Size       int               `json:"size"` // how many members, folders or paths it holds
	// Truncated tells that a path node holds only the shortest of the paths that it is defined by.
	Truncated bool `json:"truncated"`

	// The contents are left out except by [DB.Folder].
	Members []Node   `json:"members,omitzero"` // of a path node, the nodes on its paths
	Folders []string `json:"folders,omitzero"`
	// Paths are each the text of a path variable's value. In a saved path, ^ marks a predicate that is walked backwards.
	Paths []string `json:"paths,omitzero"`
}

// A stored folder's kind is that of the Folder, and then any of these marks.
const (
	markTruncated = " truncated"
	markPlain     = " plain" // it was defined on the plain default graph, and is refreshed on that
)

func summary(f store.Folder) *Folder {
	kind, _, _ := strings.Cut(f.Kind, " ")
	return &Folder{
		Name: f.Name, Kind: kind, Definition: f.Definition, Attributes: f.Attributes, Size: f.Size,
		Truncated: strings.Contains(f.Kind, markTruncated),
	}
}

// Folders lists the folder nodes and path nodes by name, without their contents.
func (db *DB) Folders(ctx context.Context) ([]Folder, error) {
	all := []Folder{}
	err := db.engine.Store.Glance(ctx, func(tx *store.Tx) error {
		for _, f := range tx.Folders() {
			all = append(all, *summary(f))
		}
		return nil
	})
	return all, err
}

// Folder returns a folder node or a path node with its contents.
func (db *DB) Folder(ctx context.Context, name string) (*Folder, error) {
	s, err := db.engine.Snapshot()
	if err != nil {
		return nil, err
	}
	defer s.Release()
	stored, contents, err := db.readFolder(ctx, name)
	if err != nil || contents == nil {
		return nil, cmp.Or(err, noFolder(name))
	}
	f := summary(stored)
	f.Members, f.Folders = nodesOf(s, contents.Entities()), contents.Children
	if contents.IsPath {
		f.Paths = make([]string, len(contents.Paths))
		for i, path := range contents.Paths {
			f.Paths[i] = path.Value()
		}
	}
	return f, nil
}

// RefreshFolder evaluates the definition of a folder node or a path node again, on the latest generation.
// Saved paths have none, and stay as they are.
func (db *DB) RefreshFolder(ctx context.Context, name string) (*Folder, error) {
	if err := db.lockFolders(); err != nil {
		return nil, err
	}
	defer db.filing.Unlock()
	stored, contents, err := db.readFolder(ctx, name)
	if err != nil || contents == nil {
		return nil, cmp.Or(err, noFolder(name))
	}
	if stored.Definition == "" {
		return summary(stored), nil
	}
	request, err := db.parse(ctx, stored.Definition, "")
	if err != nil {
		return nil, err
	}
	result, err := db.define(ctx, request, QueryOptions{PlainDefaultGraph: strings.Contains(stored.Kind, markPlain)}, true)
	if err != nil {
		return nil, err
	}
	return result.Folder, nil
}

// DropFolder removes a folder node or a path node, unless a folder of folders holds it.
func (db *DB) DropFolder(ctx context.Context, name string) error {
	if err := db.lockFolders(); err != nil {
		return err
	}
	defer db.filing.Unlock()
	return db.engine.Store.Update(ctx, func(tx *store.Tx) error {
		for _, f := range tx.Folders() {
			if summary(f).Kind == "folders" && slices.Contains(tx.Members(f.Name), rdf.Literal(name)) {
				return refuse(ErrInvalid, "%q is in the folder %q; drop that one first", name, f.Name)
			}
		}
		if !tx.DropFolder(name) {
			return noFolder(name)
		}
		return nil
	})
}

func noFolder(name string) error {
	return refuse(ErrNotFound, "there is no folder or path node named %.200q", name)
}

// lockFolders admits one change of the folders at a time, so that what it has checked stays true.
// Changes of the graph go on meanwhile.
func (db *DB) lockFolders() error {
	if db.opts.ReadOnly {
		return ErrReadOnly
	}
	db.filing.Lock()
	return nil
}

// define evaluates an fconstruct or a pconstruct, and stores the result.
func (db *DB) define(ctx context.Context, request *sparq2l.Request, opts QueryOptions, replace bool) (*UpdateResult, error) {
	s, err := db.engine.Snapshot()
	if err != nil {
		return nil, err
	}
	defer s.Release()
	f, err := request.Define(ctx, db.env(ctx, s, opts), replace)
	if err != nil {
		return nil, queryError(err)
	}
	kind, members := flatten(f)
	if opts.PlainDefaultGraph {
		kind += markPlain
	}
	stored, err := db.putFolder(ctx, store.Folder{Name: f.Name, Kind: kind, Definition: request.Text, Attributes: f.Attributes}, members, replace)
	if err != nil {
		return nil, err
	}
	return &UpdateResult{ChangeResult{Generation: s.Graph.Version().Generation}, stored, request.Warning}, nil
}

func (db *DB) putFolder(ctx context.Context, f store.Folder, members []rdf.Term, replace bool) (*Folder, error) {
	f.Size = len(members)
	err := db.engine.Store.Update(ctx, func(tx *store.Tx) error {
		if _, taken := tx.Folder(f.Name); taken && !replace {
			return refuse(ErrExists, "the name %q is taken; drop that folder or path node, or choose another name", f.Name)
		}
		tx.PutFolder(f, members)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return summary(f), nil
}

// flatten returns the kind and the members that a folder is stored as. readFolder undoes it.
func flatten(f *sparq2l.Folder) (kind string, members []rdf.Term) {
	switch {
	case f.Truncated:
		return "path" + markTruncated, f.Paths
	case f.IsPath:
		return "path", f.Paths
	case f.Children == nil:
		return "folder", f.Members
	}
	for _, child := range f.Children {
		members = append(members, rdf.Literal(child))
	}
	return "folders", members
}

// readFolder returns no contents, and no error, if there is no such folder.
func (db *DB) readFolder(ctx context.Context, name string) (stored store.Folder, contents *sparq2l.Folder, err error) {
	var members []rdf.Term
	var found bool
	err = db.engine.Store.Glance(ctx, func(tx *store.Tx) error {
		stored, found = tx.Folder(name)
		members = tx.Members(name)
		return nil
	})
	if err != nil || !found {
		return stored, nil, err
	}
	contents = &sparq2l.Folder{Name: name, Attributes: stored.Attributes}
	switch f := summary(stored); f.Kind {
	case "path":
		contents.IsPath, contents.Paths, contents.Truncated = true, members, f.Truncated
	case "folders":
		for _, child := range members {
			contents.Children = append(contents.Children, child.Value())
		}
	default:
		contents.Members = members
	}
	return stored, contents, nil
}
