package reconcile

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"

	"github.com/keytrail/keytrail"
)

const (
	maxBatch = 10_000
	maxLimit = 1000
	// maxCandidates bounds a whole reply.
	maxCandidates = 200_000
)

type query struct {
	Query      scalar       `json:"query"`
	Type       list[string] `json:"type"`
	TypeStrict string       `json:"type_strict"`
	Limit      float64      `json:"limit"`
	Properties []struct {
		PID string       `json:"pid"`
		V   list[scalar] `json:"v"`
	} `json:"properties"`
}

// A list may also be written as its one item.
type list[T any] []T

func (l *list[T]) UnmarshalJSON(text []byte) error {
	if text[0] != '[' && string(text) != "null" {
		text = fmt.Appendf(nil, "[%s]", text)
	}
	return json.Unmarshal(text, (*[]T)(l))
}

// A scalar is the text of a string, a number or a boolean, or the id of an entity.
type scalar string

func (s *scalar) UnmarshalJSON(text []byte) error {
	switch {
	case text[0] == '{':
		var entity Named
		err := json.Unmarshal(text, &entity)
		*s = scalar(entity.ID)
		return err
	case bytes.ContainsAny(text[:1], `"[n`):
		return json.Unmarshal(text, (*string)(s))
	}
	*s = scalar(text)
	return nil
}

// A Result is the candidates for one query, best first.
type Result struct {
	Candidates []Candidate `json:"result"`
}

// A Candidate is an entity that a query may mean.
type Candidate struct {
	Named
	Type  []Named `json:"type"`
	Score float64 `json:"score"` // up to 100
	Match bool    `json:"match"`
}

// Batch answers the JSON of a batch of queries.
func Batch(ctx context.Context, db *keytrail.DB, text, lang string) (map[string]Result, error) {
	var queries map[string]query
	if err := json.Unmarshal([]byte(text), &queries); err != nil || queries == nil {
		return nil, invalid(`queries must be a JSON object such as {"q0": {"query": "a name"}}: %.200v`, err)
	}
	if len(queries) > maxBatch {
		return nil, invalid("a batch may have %d queries, and this one has %d", maxBatch, len(queries))
	}
	results, total := make(map[string]Result, len(queries)), 0
	for key, q := range queries {
		found, err := db.Match(ctx, q.request(lang))
		if err != nil {
			return nil, fmt.Errorf("query %.40q: %w", key, err)
		}
		if total += len(found); total > maxCandidates {
			return nil, invalid("the reply would have over %d candidates; send fewer queries, or lower their limit", maxCandidates)
		}
		candidates := make([]Candidate, len(found))
		for i, c := range found {
			candidates[i] = Candidate{Named{ID: c.ID, Name: c.Label}, namesOf(c.Classes), math.Round(c.Score*1000) / 10, c.Certain}
		}
		results[key] = Result{candidates}
	}
	return results, nil
}

// request takes "should" as "any", since OpenRefine sends that for a type which its user has chosen.
func (q query) request(lang string) keytrail.MatchRequest {
	r := keytrail.MatchRequest{Name: string(q.Query), AllClasses: q.TypeStrict == "all", K: int(min(max(q.Limit, -1), maxLimit)), Lang: lang}
	for _, class := range q.Type {
		if class != "" {
			r.Classes = append(r.Classes, class)
		}
	}
	for _, p := range q.Properties {
		clue := keytrail.Clue{Predicate: p.PID}
		for _, value := range p.V {
			if value != "" {
				clue.Values = append(clue.Values, string(value))
			}
		}
		if len(clue.Values) > 0 { // an empty cell says nothing
			r.Clues = append(r.Clues, clue)
		}
	}
	return r
}
