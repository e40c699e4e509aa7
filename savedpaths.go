package keytrail

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/store"
)

// These are as for pconstruct, so that a query can name the path node and read its paths.
const (
	maxFolderName          = 200
	maxSavedPaths          = 10_000
	pathType      rdf.Term = rdf.NamespaceKeytrail + "path"
)

// SavePaths makes a path node of exactly these paths, as [DB.Paths] and [DB.Relate] give them. Unlike
// those of a pconstruct, they may pass given blank nodes and walk edges backwards. Of each node only the id counts.
func (db *DB) SavePaths(ctx context.Context, name string, paths []Path) (*Folder, error) {
	unfit := func(r rune) bool { return r == '/' || !unicode.IsPrint(r) }
	switch {
	case strings.Trim(name, ". ") == "" || len(name) > maxFolderName || strings.ContainsFunc(name, unfit):
		return nil, refuse(ErrInvalid, `a name has 1 to %d printable bytes, and no "/"`, maxFolderName)
	case len(paths) == 0 || len(paths) > maxSavedPaths:
		return nil, refuse(ErrInvalid, "%d paths were given; a path node keeps 1 to %d", len(paths), maxSavedPaths)
	}
	if err := db.lockFolders(); err != nil {
		return nil, err
	}
	defer db.filing.Unlock()
	s, err := db.engine.Snapshot()
	if err != nil {
		return nil, err
	}
	defer s.Release()
	var literals []rdf.Term
	seen := map[string]bool{}
	for i, path := range paths {
		text, err := spellPath(s.Graph, path)
		if err != nil {
			return nil, refuse(ErrInvalid, "path %d: %w", i+1, err)
		}
		if !seen[text] {
			literals, seen[text] = append(literals, rdf.TypedLiteral(text, pathType)), true
		}
	}
	return db.putFolder(ctx, store.Folder{Name: name, Kind: "path", Attributes: map[string]string{}}, literals, false)
}

// spellPath writes the nodes and predicates of a path in turn, if the graph has it.
func spellPath(g *graph.Graph, path Path) (string, error) {
	if len(path.Nodes) != len(path.Edges)+1 {
		return "", errors.New("it must have one node more than it has edges")
	}
	lookup := func(id string) graph.NodeID { return g.Lookup(rdf.Term(id)) }
	if lookup(path.Nodes[0].ID) == graph.None {
		return "", fmt.Errorf("the graph has no %.200q; look for the paths again", path.Nodes[0].ID)
	}
	words := []string{rdf.Term(path.Nodes[0].ID).NTriples()}
	for i, e := range path.Edges {
		here, next, predicate := path.Nodes[i].ID, path.Nodes[i+1].ID, rdf.Term(e.Predicate).NTriples()
		switch {
		case e.From == here && e.To == next:
		case e.From == next && e.To == here:
			predicate = "^" + predicate
		default:
			return "", fmt.Errorf("edge %d does not join the nodes before and after it", i+1)
		}
		if !g.Has(graph.Triple{S: lookup(e.From), P: lookup(e.Predicate), O: lookup(e.To)}) {
			return "", fmt.Errorf("edge %d is not in the graph; look for the paths again", i+1)
		}
		words = append(words, predicate, rdf.Term(next).NTriples())
	}
	return strings.Join(words, " "), nil
}
