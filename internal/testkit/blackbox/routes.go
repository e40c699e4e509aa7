package blackbox

import (
	"context"
	"encoding/json"
	"net/url"
)

// The replies are spelled out here, not imported, so that a change to the JSON breaks these clients
// as it would break any other.

// Stats is the reply of /api/v1/stats.
type Stats struct{ Triples, Nodes, Paths, Generation, Bytes int64 }

// Stats asks for the size of the index.
func (s *Server) Stats(ctx context.Context) (Stats, error) {
	return Decode[Stats](s.Get(ctx, "/api/v1/stats", nil))
}

// Results is the reply of /api/v1/search.
type Results struct {
	Answers []struct {
		Nodes []struct{ ID string }
	}
	Unmatched []string
	Truncated bool
}

// Has reports whether any answer holds the node with that id.
func (r Results) Has(id string) bool {
	for _, answer := range r.Answers {
		for _, node := range answer.Nodes {
			if node.ID == id {
				return true
			}
		}
	}
	return false
}

// Search asks for the ten best answers, and leaves it to the caller to decode the [Results].
func (s *Server) Search(ctx context.Context, words string) ([]byte, error) {
	return s.Get(ctx, "/api/v1/search", url.Values{"q": {words}, "k": {"10"}})
}

// Finds reports whether a search for words gives the node with that id.
func (s *Server) Finds(ctx context.Context, words, id string) (bool, error) {
	results, err := Decode[Results](s.Search(ctx, words))
	return results.Has(id), err
}

// Rows is the reply to a SELECT query.
type Rows struct {
	Results struct {
		Bindings []map[string]struct{ Value string }
	}
}

// Query sends a query to /sparql.
func (s *Server) Query(ctx context.Context, query string) ([]byte, error) {
	return s.Post(ctx, "/sparql", "application/sparql-query", []byte(query))
}

// A Change is the body for /api/v1/changes. Both parts are N-Triples.
type Change struct {
	Delete string `json:"delete,omitempty"`
	Insert string `json:"insert,omitempty"`
}

// Applied is the reply of /api/v1/changes.
type Applied struct{ Deleted, Inserted, Generation int64 }

// Apply sends a change and waits until it is acknowledged.
func (s *Server) Apply(ctx context.Context, change Change) (Applied, error) {
	body, err := json.Marshal(change)
	if err != nil {
		return Applied{}, err
	}
	return Decode[Applied](s.Post(ctx, "/api/v1/changes", "application/json", body))
}
