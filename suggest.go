package keytrail

import (
	"cmp"
	"context"

	"github.com/keytrail/keytrail/internal/graph"
)

const maxSuggestions = 100

// A SuggestRequest asks for ways to finish a query that is being typed.
type SuggestRequest struct {
	Query string `json:"q"`
	K     int    // how many, up to 100; by default 10
	Lang  string // of labels
}

// A SuggestResult is the ways to finish a query, best first.
type SuggestResult struct {
	Suggestions []Suggestion `json:"suggestions"`
}

// A Suggestion is a query with its last words replaced by a whole name.
type Suggestion struct {
	Query string `json:"query"`
	Node  Node   `json:"node"`           // the entity, class, predicate or value that has the name
	Type  string `json:"type,omitempty"` // the label of its most specific class
}

// Suggest completes the name that a query ends with.
func (db *DB) Suggest(ctx context.Context, req SuggestRequest) (*SuggestResult, error) {
	if req.K < 0 || req.K > maxSuggestions {
		return nil, refuse(ErrInvalid, "k is %d; ask for 1 to %d suggestions", req.K, maxSuggestions)
	}
	s, err := db.engine.Snapshot()
	if err != nil {
		return nil, err
	}
	defer s.Release()
	found, err := s.Text.Suggest(ctx, req.Query, cmp.Or(req.K, defaultAnswers))
	if err != nil {
		return nil, queryError(err)
	}
	result := &SuggestResult{Suggestions: make([]Suggestion, len(found))}
	for i, f := range found {
		result.Suggestions[i] = Suggestion{Query: f.Query, Node: nodeOf(s, f.Node, req.Lang)}
		if class := s.Text.Schema().TypeOf(f.Node); class != graph.None {
			result.Suggestions[i].Type = s.Text.Label(class, req.Lang)
		}
	}
	return result, nil
}
