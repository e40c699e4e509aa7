package keytrail

import (
	"cmp"
	"context"
	"strings"

	"github.com/keytrail/keytrail/internal/explore"
	"github.com/keytrail/keytrail/internal/rdf"
)

const (
	maxCandidates = 1000
	maxClues      = 1000 // classes and values together
)

// A MatchRequest describes one thing, as a row of a table does. With no name and no clue it matches nothing.
type MatchRequest struct {
	// Name is taken as a whole, with no syntax. It may also be an id.
	Name string
	// Classes keeps the things that are of one of these, or with AllClasses of each. Subclasses count.
	Classes    []string
	AllClasses bool
	Clues      []Clue
	K          int    // how many candidates, up to 1,000; by default 10
	Lang       string // of labels
}

// A Clue tells namesakes apart. It says that the thing has one of the Values by the Predicate, which is an
// id or a label. A value is an id, a name, a text, a number, or a date or its beginning.
type Clue struct {
	Predicate string
	Values    []string
}

// A Candidate is a thing that a [MatchRequest] may mean.
type Candidate struct {
	Node
	Classes []Node  // the most specific first
	Score   float64 // above 0 and at most 1
	// Certain says that it has the name, contradicts no clue, and fits the clues better than any namesake.
	// A name with one typing error will do only if a clue confirms it.
	Certain bool
}

// Match finds the things that have a name, or one like it, best first.
func (db *DB) Match(ctx context.Context, req MatchRequest) ([]Candidate, error) {
	size := len(req.Classes)
	for _, clue := range req.Clues {
		size += 1 + len(clue.Values)
	}
	switch {
	case req.K < 0 || req.K > maxCandidates:
		return nil, refuse(ErrInvalid, "ask for 1 to %d candidates, not %d", maxCandidates, req.K)
	case size > maxClues:
		return nil, refuse(ErrInvalid, "give at most %d classes, predicates and values for one name", maxClues)
	case strings.TrimSpace(req.Name) == "" && len(req.Clues) == 0:
		return nil, nil
	}
	s, err := db.engine.Snapshot()
	if err != nil {
		return nil, err
	}
	defer s.Release()
	record := explore.Record{Name: req.Name, AllClasses: req.AllClasses}
	for _, class := range req.Classes {
		record.Classes = append(record.Classes, s.Graph.Lookup(rdf.Term(class)))
	}
	for _, clue := range req.Clues {
		record.Clues = append(record.Clues, explore.NewClue(s.Text.Schema(), clue.Predicate, clue.Values))
	}
	found, err := explore.Match(ctx, s.Text, record, cmp.Or(req.K, defaultAnswers))
	if err != nil {
		return nil, queryError(err)
	}
	candidates := make([]Candidate, len(found))
	for i, c := range found {
		candidates[i] = Candidate{nodeOf(s, c.Node, req.Lang), spellNodes(s, s.Text.Schema().TypesOf(c.Node), req.Lang), c.Score, c.Certain}
	}
	return candidates, nil
}
