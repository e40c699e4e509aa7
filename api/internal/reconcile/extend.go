package reconcile

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/keytrail/keytrail"
)

// maxCells bounds the rows times the properties of an extension, and also its values.
const maxCells = 200_000

// A Proposal is the properties that the entities of a type have.
type Proposal struct {
	Type       string  `json:"type"`
	Limit      int     `json:"limit,omitempty"`
	Properties []Named `json:"properties"`
}

// Propose returns the commonest properties of a type. For one without instances of its own, or none, it
// returns those of the whole graph.
func Propose(ctx context.Context, db *keytrail.DB, class string, limit int, lang string) (*Proposal, error) {
	profile, err := db.Profile(ctx, class, lang)
	if errors.Is(err, keytrail.ErrNotFound) || err == nil && profile.Instances == 0 {
		profile, err = db.Profile(ctx, "", lang)
	}
	if err != nil {
		return nil, err
	}
	p := &Proposal{Type: class, Limit: limit, Properties: []Named{}}
	for i, property := range profile.Properties {
		if limit == 0 || i < limit {
			p.Properties = append(p.Properties, Named{ID: property.Predicate.ID, Name: property.Predicate.Label})
		}
	}
	return p, nil
}

// An Extension is the values of some properties, by entity and then by property.
type Extension struct {
	Meta []Named                     `json:"meta"`
	Rows map[string]map[string][]any `json:"rows"`
}

// Extend answers the JSON of a data extension query. An id that the graph lacks has no values.
func Extend(ctx context.Context, db *keytrail.DB, text, lang string) (*Extension, error) {
	var q struct {
		IDs        []string
		Properties []struct {
			ID       string
			Settings struct{ Limit scalar }
		}
	}
	if err := json.Unmarshal([]byte(text), &q); err != nil || q.IDs == nil || q.Properties == nil {
		return nil, invalid(`extend must be a JSON object such as {"ids": ["…"], "properties": [{"id": "…"}]}: %.200v`, err)
	}
	tooMany := invalid("the reply would have over %d values; send fewer ids, or set a limit", maxCells)
	if max(len(q.IDs), 1)*len(q.Properties) > maxCells || len(q.IDs) > maxCells {
		return nil, tooMany
	}
	e, total := &Extension{Meta: []Named{}, Rows: map[string]map[string][]any{}}, 0
	for _, id := range q.IDs {
		e.Rows[id] = map[string][]any{}
	}
	for _, p := range q.Properties {
		column := Named{ID: p.ID, Name: p.ID}
		if things, err := db.Things([]string{p.ID}, lang); err == nil && len(things) > 0 {
			column.Name = things[0].Label
		}
		e.Meta = append(e.Meta, column)
		limit, _ := strconv.Atoi(string(p.Settings.Limit))
		if limit <= 0 || limit > maxCells {
			limit = maxCells + 1
		}
		for id, row := range e.Rows {
			found, err := values(ctx, db, keytrail.EntityRequest{ID: id, Predicate: p.ID, Lang: lang}, limit)
			if err != nil {
				return nil, err
			}
			if row[p.ID], total = found, total+len(found); total > maxCells {
				return nil, tooMany
			}
		}
	}
	return e, nil
}

func values(ctx context.Context, db *keytrail.DB, page keytrail.EntityRequest, limit int) ([]any, error) {
	const pageSize = 200
	found := []any{}
	for page.Predicate != "" && len(found) < limit && ctx.Err() == nil {
		page.Offset, page.K = len(found), min(limit-len(found), pageSize)
		e, err := db.Entity(ctx, page)
		if errors.Is(err, keytrail.ErrNotFound) || errors.Is(err, keytrail.ErrInvalid) {
			break
		} else if err != nil {
			return nil, err
		}
		for _, list := range e.Out {
			for _, fact := range list.Facts {
				found = append(found, cell(fact.Node))
			}
		}
		if len(e.Out) == 0 || len(found) == page.Offset || len(found) >= e.Out[0].Count {
			break
		}
	}
	return found, ctx.Err()
}

// cell gives a value its type, where the protocol has one that holds it whole.
func cell(n keytrail.Node) any {
	if n.Kind != "literal" {
		return Named{ID: n.ID, Name: n.Label}
	}
	_, datatype, _ := strings.Cut(n.ID[strings.LastIndexByte(n.ID, '"'):], "^^<http://www.w3.org/2001/XMLSchema#")
	switch datatype = strings.ToLower(strings.TrimSuffix(datatype, ">")); {
	case strings.HasSuffix(datatype, "integer"), strings.HasSuffix(datatype, "int"), strings.HasSuffix(datatype, "long"), strings.HasSuffix(datatype, "short"):
		if i, err := strconv.ParseInt(n.Label, 10, 53); err == nil {
			return map[string]int64{"int": i}
		}
	case datatype == "decimal", datatype == "double", datatype == "float":
		if x, err := strconv.ParseFloat(n.Label, 64); err == nil && !math.IsInf(x, 0) && !math.IsNaN(x) {
			return map[string]float64{"float": x}
		}
	case datatype == "datetime":
		if _, err := time.Parse(time.RFC3339, n.Label); err == nil {
			return map[string]string{"date": n.Label}
		}
	}
	return map[string]string{"str": n.Label}
}
