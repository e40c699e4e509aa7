package keytrail

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/keytrail/keytrail/internal/ask"
	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/writer"
	"github.com/keytrail/keytrail/keyword"
	"github.com/keytrail/keytrail/sparq2l"
)

const defaultRows, maxRows = 100, 10_000

// An AskRequest asks for one page of the table that answers a question.
type AskRequest struct {
	// Query is a question in English, or a few words such as "artists without albums".
	Query string `json:"q"`
	// Limit is how many rows, by default 100 and at most 10,000, and Offset how many to pass over.
	Limit, Offset int
	// Reading picks the reading whose rows are wanted, counted from 0.
	Reading int
	// Sort, unless it is 0, is the column to sort all rows by, counted from 1. A minus sorts downwards.
	Sort int
	// Why, if it is not nil, asks for the statements behind the row of that number, counted from 0 among all rows.
	Why  *int
	Lang string // of labels
	// Explain asks what each word was taken for.
	Explain bool

	// Options limit the query that is run, and say which graphs it sees.
	Options QueryOptions `json:"-"`
}

// An AskResult is the readings of a question, best first, and one page of the rows of one of them.
type AskResult struct {
	Readings []Reading `json:"readings"`

	Columns []string  `json:"columns"`
	Rows    [][]*Node `json:"rows"` // a cell that has no value is nil
	Total   int       `json:"total"`
	// Truncated says that Rows is not all of them.
	Truncated bool `json:"truncated"`
	// Shape is "list", "number" for one row of aggregates, or "groups" for one row a group with the aggregates last.
	Shape string    `json:"shape,omitempty"`
	Why   *Subgraph `json:"why,omitempty"`

	// With no reading, Detail says why. Unmatched has the words that have no place, and Nearest what the graph has instead.
	Detail    string    `json:"detail,omitempty"`
	Unmatched []string  `json:"unmatched"`
	Nearest   []Nearest `json:"nearest"`

	Generation uint64  `json:"generation"`
	TookMS     float64 `json:"took_ms"`
}

// A Reading is one way to take a question, in English and as the SPARQL that gives its rows.
type Reading struct {
	Text   string  `json:"text"`
	SPARQL string  `json:"sparql"`
	Score  float64 `json:"score"` // above 0 and at most 1
	// Ignored has the verbs and vague nouns of the question that it does without.
	Ignored []string             `json:"ignored,omitempty"`
	Explain *keyword.Explanation `json:"explain,omitempty"`
}

// Nearest is the graph's own words that come nearest to one that it lacks.
type Nearest struct {
	Word   string   `json:"word"`
	Labels []string `json:"labels"`
}

// A Subgraph is some statements, with the nodes at their ends.
type Subgraph struct {
	Nodes []Node `json:"nodes"`
	Edges []Edge `json:"edges"`
}

// Ask answers a question with all of its rows. If the graph cannot answer it, the result has no readings and
// says why, and that is no error.
func (db *DB) Ask(ctx context.Context, req AskRequest) (*AskResult, error) {
	started := time.Now()
	result := &AskResult{Readings: []Reading{}, Columns: []string{}, Rows: [][]*Node{}, Unmatched: []string{}, Nearest: []Nearest{}}
	err := db.ask(ctx, req, func(s *engine.Snapshot, env *sparq2l.Env, read *ask.Result) error {
		result.Generation, result.Detail = s.Graph.Version().Generation, read.Detail
		for _, u := range read.Unmatched {
			result.Unmatched, result.Nearest = append(result.Unmatched, u.Word), append(result.Nearest, Nearest{u.Word, orEmpty(u.Nearest)})
		}
		for _, r := range read.Readings {
			reading := Reading{Text: r.Text, SPARQL: r.SPARQL, Score: r.Score, Ignored: r.Ignored}
			if req.Explain {
				reading.Explain = r.Explain()
			}
			result.Readings = append(result.Readings, reading)
		}
		if len(read.Readings) == 0 {
			return nil
		}
		return result.fill(ctx, s, env, read.Readings[req.Reading], req)
	})
	if err != nil {
		return nil, err
	}
	result.TookMS = float64(time.Since(started).Microseconds()) / 1000
	return result, nil
}

func (r *AskResult) fill(ctx context.Context, s *engine.Snapshot, env *sparq2l.Env, reading *ask.Reading, req AskRequest) error {
	window := ask.Window{Offset: req.Offset, Limit: cmp.Or(req.Limit, defaultRows), Sort: req.Sort, Lang: req.Lang}
	rows, total, err := reading.Page(ctx, env, window)
	if err != nil {
		return err
	}
	r.Columns, r.Shape, r.Total, r.Truncated = reading.Columns, reading.Shape, total, len(rows) < total
	for _, row := range rows {
		cells := make([]*Node, len(row))
		for i, term := range row {
			if id := s.Graph.Lookup(term); id != graph.None && term.Kind() != rdf.KindLiteral {
				cells[i] = new(nodeOf(s, id, req.Lang))
			} else if term != "" {
				cells[i] = &Node{ID: string(term), Kind: term.Kind().String(), Label: reading.Label(term, req.Lang)}
			}
		}
		r.Rows = append(r.Rows, cells)
	}
	if req.Why == nil {
		return nil
	}
	if *req.Why < 0 || *req.Why >= total {
		return refuse(ErrInvalid, "why is %d, and there are %d rows, counted from 0", *req.Why, total)
	}
	if window.Offset, window.Limit = *req.Why, 1; *req.Why >= req.Offset && *req.Why < req.Offset+len(rows) {
		rows = rows[*req.Why-req.Offset:]
	} else if rows, _, err = reading.Page(ctx, env, window); err != nil {
		return err
	}
	triples, err := reading.Why(ctx, env, rows[0])
	var ids []graph.NodeID
	for _, t := range triples {
		r.Why = cmp.Or(r.Why, new(Subgraph))
		r.Why.Edges = append(r.Why.Edges, edgeOf(s.Graph, t))
		for _, id := range [...]graph.NodeID{t.S, t.O} {
			if !slices.Contains(ids, id) {
				ids, r.Why.Nodes = append(ids, id), append(r.Why.Nodes, nodeOf(s, id, req.Lang))
			}
		}
	}
	return err
}

// WriteAnswer streams all rows of a reading as "text/csv" or "text/tab-separated-values", each thing by its label.
// It fails with [ErrInvalid] if the question has no reading. The request's Limit, Offset and Why are not used.
func (db *DB) WriteAnswer(ctx context.Context, w io.Writer, mediaType string, req AskRequest) error {
	out := csv.NewWriter(w)
	if out.UseCRLF = mediaType == "text/csv"; mediaType == "text/tab-separated-values" {
		out.Comma = '\t'
	} else if !out.UseCRLF {
		return refuse(ErrInvalid, "an answer is written as text/csv or text/tab-separated-values, not as %.100q", mediaType)
	}
	write := func(cells []string) error {
		for i, text := range cells {
			if !req.Options.Raw && writer.IsFormula(text) {
				cells[i] = "'" + text
			}
		}
		return out.Write(cells)
	}
	return db.ask(ctx, req, func(_ *engine.Snapshot, env *sparq2l.Env, read *ask.Result) error {
		if len(read.Readings) == 0 {
			return refuse(ErrInvalid, "%s", read.Detail)
		}
		reading := read.Readings[req.Reading]
		if err := write(slices.Clone(reading.Columns)); err != nil {
			return err
		}
		for cells, err := range reading.Labels(ctx, env, req.Sort, req.Lang) {
			if err == nil {
				err = write(cells)
			}
			if err != nil {
				return err
			}
		}
		out.Flush()
		return out.Error()
	})
}

// ask reads a question on the latest generation, which it holds while use runs.
func (db *DB) ask(ctx context.Context, req AskRequest, use func(*engine.Snapshot, *sparq2l.Env, *ask.Result) error) error {
	switch {
	case strings.TrimSpace(req.Query) == "":
		return refuse(ErrInvalid, "the question is empty; ask for a kind of thing, such as \"customers in Brazil\"")
	case req.Limit < 0 || req.Offset < 0 || req.Reading < 0:
		return refuse(ErrInvalid, "limit is %d, offset is %d and reading is %d; none may be negative", req.Limit, req.Offset, req.Reading)
	case req.Limit > maxRows:
		return refuse(ErrInvalid, "limit is %d, and may be up to %d; CSV has all rows", req.Limit, maxRows)
	}
	s, err := db.engine.Snapshot()
	if err != nil {
		return err
	}
	defer s.Release()
	read, err := ask.Read(ctx, questionSource(s), req.Query)
	if errors.Is(err, ask.ErrLimit) {
		return refuse(ErrInvalid, "%w", err)
	} else if err != nil {
		return err
	}
	if n := len(read.Readings); n > 0 && req.Reading >= n {
		return refuse(ErrInvalid, "reading is %d, and the question has %d, counted from 0", req.Reading, n)
	} else if n > 0 && max(req.Sort, -req.Sort) > len(read.Readings[req.Reading].Columns) {
		return refuse(ErrInvalid, "sort is %d, and the table has %d columns, counted from 1", req.Sort, len(read.Readings[req.Reading].Columns))
	}
	return queryError(use(s, db.env(ctx, s, req.Options), read))
}

func questionSource(s *engine.Snapshot) ask.Source {
	return ask.Source{Text: s.Text, Summary: s.Summary}
}

// Questions returns a few questions that the graph can answer, to show what [DB.Ask] does.
func (db *DB) Questions(ctx context.Context) ([]string, error) {
	s, err := db.engine.Snapshot()
	if err != nil {
		return nil, err
	}
	defer s.Release()
	questions, err := ask.Examples(ctx, questionSource(s))
	return orEmpty(questions), err
}
