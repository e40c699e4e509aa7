package keytrail

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/keytrail/keytrail/internal/explore"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rho"
)

// A RelateRequest asks how two things are related. Each is given by keywords or as an <IRI>.
type RelateRequest struct {
	A, B string
	// Kind is "path" (a directed path from either to the other), "connect" (two directed paths that meet
	// or part) or "iso" (two directed paths that are alike). By default it is all three.
	Kind      string
	K         int // how many associations, up to 1,000; by default 10
	MaxLength int // of an association's paths together, in edges; 0 is no bound
	// Shared lets the paths of a connection meet in a class or a literal.
	Shared bool
	Lang   string // of labels
}

// An Association is one way in which two things are related.
type Association struct {
	Kind string `json:"kind"`
	// Score is higher for shorter associations and, at one length, for rarer ones.
	Score float64 `json:"score"`
	// Paths follow their edges. Kind "path" has one; the others have A's and then B's.
	Paths []Path `json:"paths"`
	// Via is where the paths of a connection meet or part, or the class that two like things share.
	Via *Node `json:"via,omitempty"`
}

// A RelateResult is the associations between two things, best first.
type RelateResult struct {
	// A and B are what the ends were taken to mean.
	A            []Node        `json:"a"`
	B            []Node        `json:"b"`
	Associations []Association `json:"associations"`
	// Truncated says that there are, or may be, more associations, also beyond MaxLength.
	Truncated bool `json:"truncated"`
	// Notices tell a person what the rest does not, such as a word that was left out.
	Notices []string `json:"notices,omitempty"`
	// Indexed says that the ρ index was current and was consulted. The result is the same without it.
	Indexed bool    `json:"indexed"`
	TookMS  float64 `json:"took_ms"`
}

// Relate applies the ρ operators to two things. One that matches nothing is an [ErrNotFound] that names it.
func (db *DB) Relate(ctx context.Context, req RelateRequest) (*RelateResult, error) {
	started := time.Now()
	k, err1 := pathCount(req.K, req.MaxLength)
	kinds, err2 := oneOf("kind", cmp.Or(req.Kind, "all"), map[string][]rho.Kind{
		"path": {rho.Path}, "connect": {rho.Connect}, "iso": {rho.Iso}, "all": {rho.Path, rho.Connect, rho.Iso},
	})
	if err := cmp.Or(err1, err2); err != nil {
		return nil, err
	}
	s, err := db.engine.Snapshot()
	if err != nil {
		return nil, err
	}
	defer s.Release()

	l := explore.NewLocator(ctx, s.Text, db.engine.Prefixes)
	q := rho.Query{A: l.Things("a", req.A), B: l.Things("b", req.B), Kinds: kinds, Limit: k, MaxLength: req.MaxLength, Shared: req.Shared}
	if l.Err != nil {
		return nil, l.Err
	}
	if q.Hidden = s.Text.Schema().IsHidden; !req.Shared {
		q.Edges = s.Text.Schema().Connecting(slices.Concat(q.A, q.B)...)
	}
	var index *rho.Index
	if kinds[0] != rho.Iso {
		index = s.Rho(ctx)
	}
	found, err := rho.Relate(ctx, s.Graph, index, q)
	if err != nil {
		return nil, err
	}
	result := &RelateResult{
		A: spellNodes(s, q.A, req.Lang), B: spellNodes(s, q.B, req.Lang), Associations: []Association{},
		Truncated: found.Truncated || l.Truncated, Notices: l.Notices, Indexed: found.Indexed,
	}
	edges, speller := 0, newPathSpeller(s, req.Lang)
	for _, a := range found.Associations {
		if edges >= explore.MaxEdges {
			result.Truncated = true
			break
		}
		shown := Association{Kind: a.Kind.String(), Score: a.Score()}
		for _, w := range a.Paths {
			shown.Paths = append(shown.Paths, speller.path(w))
		}
		if a.Via != graph.None {
			shown.Via = new(speller.node(a.Via))
		}
		result.Associations, edges = append(result.Associations, shown), edges+a.Len()
	}
	result.TookMS = time.Since(started).Seconds() * 1000
	return result, nil
}
