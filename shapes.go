package keytrail

import (
	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/explore"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// A Node is a subject or an object.
type Node struct {
	ID    string `json:"id"`
	Kind  string `json:"kind"` // "iri", "blank", "literal" or "triple"
	Label string `json:"label"`
	// Deprecated says that the graph marks the node as no longer to be used.
	Deprecated bool `json:"deprecated,omitempty"`
}

// An Edge is a triple. It always points from the subject to the object.
type Edge struct {
	From      string `json:"from"`
	Predicate string `json:"predicate"`
	To        string `json:"to"`
}

// nodeOf returns a term with its label in the language asked for.
func nodeOf(s *engine.Snapshot, id graph.NodeID, lang string) Node {
	return Node{
		ID: string(s.Graph.Term(id)), Kind: s.Graph.Kind(id).String(), Label: s.Text.Label(id, lang),
		Deprecated: s.Text.Schema().IsDeprecated(id),
	}
}

// replacements returns what to use in the place of a deprecated node, or nil.
func replacements(s *engine.Snapshot, id graph.NodeID, lang string) []Node {
	if ids := s.Text.Schema().Replacements(id); len(ids) > 0 {
		return spellNodes(s, ids, lang)
	}
	return nil
}

func spellNodes(s *engine.Snapshot, ids []graph.NodeID, lang string) []Node {
	nodes := make([]Node, len(ids))
	for i, id := range ids {
		nodes[i] = nodeOf(s, id, lang)
	}
	return nodes
}

func edgeOf(g *graph.Graph, t graph.Triple) Edge {
	return Edge{From: string(g.Term(t.S)), Predicate: string(g.Term(t.P)), To: string(g.Term(t.O))}
}

// termOf reads an id as replies give it. An IRI may also stand in angle brackets.
func termOf(id string) (rdf.Term, error) { return explore.ParseID(id) }

// iriOf is termOf for an id that must be an IRI.
func iriOf(id string) (rdf.Term, error) {
	if term, err := termOf(id); err == nil && term.Kind() == rdf.KindIRI {
		return term, nil
	}
	return "", refuse(ErrInvalid, "%.200q is no absolute IRI", id)
}

// orEmpty keeps a list from being null in JSON.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
