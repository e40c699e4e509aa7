package keyword

import (
	"context"
	"fmt"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/keyword/internal/rank"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// ErrLimit is the error for a query that is too long, or a page that is too far on.
var ErrLimit = reading.ErrLimit

// counted is how many of the best answers are counted, and filtered, by template and class.
const counted = 200

// A Request is a keyword query and the page of its answers that is wanted.
type Request struct {
	// Query is words, and may have "a phrase", -word and type:Class.
	Query string
	// Offset answers are passed over, and up to Limit returned. Together they may be up to 1,000.
	Offset, Limit int
	Lang          string // of labels
	// Prefixes are the namespaces that the query may abbreviate, by prefix.
	Prefixes map[string]string
	// Within, if not nil, keeps the answers in which a word matches a node for which it is true.
	Within func(graph.NodeID) bool

	// Count asks for the counts of the best 200 answers by template and by class. Template and Class
	// keep those of the 200 that have the key of one of the counts.
	Count           bool
	Template, Class string

	// Deprecated: OneEdge has no effect. Every search goes edge by edge, which is quicker.
	OneEdge bool
}

// A Result is one page of answers.
type Result struct {
	Answers []Answer
	More    bool // there is another page
	// Partial, on the first page of a query that has no answers, has the best that lack some of its words.
	Partial []Answer
	// Truncated says that the search reached its budget, so better answers may exist.
	Truncated bool

	Unmatched   []string     // the words for which the graph has nothing
	Ignored     []string     // the words that the best answer does without
	Corrections []Correction // the words that the best answer has in another form

	Templates, Classes []Count // most frequent first
}

// A Correction says what a word was taken for.
type Correction struct {
	Word  string `json:"word"`
	Taken string `json:"taken"`
	Kind  string `json:"kind"` // typo, completion, inflection, compound or synonym
}

// A Count says how many answers have a template, or a root of a class.
type Count struct {
	Key   string `json:"key"` // the template's key, or the class's IRI
	Label string `json:"label"`
	Count int    `json:"count"`
}

// Search returns the answers to a query, best first.
func (s *Searcher) Search(ctx context.Context, req Request) (Result, error) {
	if req.Offset < 0 || req.Limit < 0 || req.Offset > rank.MaxAnswers || req.Limit > rank.MaxAnswers-req.Offset {
		return Result{}, fmt.Errorf("%w: %d answers from number %d on were asked for, and only the first %d are ranked",
			ErrLimit, req.Limit, req.Offset+1, rank.MaxAnswers)
	}
	last, filtered := req.Offset+req.Limit, req.Template != "" || req.Class != ""
	opts := rank.Options{Count: min(last+1, rank.MaxAnswers), Within: req.Within}
	if req.Count || filtered {
		opts.Count = max(opts.Count, counted)
	}
	s, end, err := s.begin(ctx)
	if err != nil {
		return Result{}, err
	}
	defer end()
	s.src.Prefixes = req.Prefixes
	best, err := s.top(ctx, req.Query, opts)
	if err == nil {
		best, err = s.reconsider(ctx, best, opts)
	}
	if err != nil {
		return Result{}, err
	}
	p, ranked := presenter{Sources: s.src, query: best.query, lang: req.Lang}, best.answers
	result := Result{Truncated: best.truncated}
	p.account(&result, ranked)
	if len(ranked) == 0 && req.Offset == 0 && req.Limit > 0 {
		opts.Count = req.Limit
		partial, err := s.partial(ctx, best.query, opts)
		if err != nil {
			return Result{}, err
		}
		result.Partial = p.presentAll(ctx, partial)
	}
	if req.Count {
		result.Templates, result.Classes = p.count(ctx, ranked[:min(len(ranked), counted)])
	}
	if filtered {
		ranked = slices.DeleteFunc(ranked[:min(len(ranked), counted)], func(a *rank.Answer) bool { return ctx.Err() != nil || !p.passes(a, req) })
	}
	result.More = len(ranked) > last
	result.Answers = p.presentAll(ctx, ranked[min(len(ranked), req.Offset):min(len(ranked), last)])
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	return result, nil
}

// A ranking is the best answers to a query, and the query as the first of them reads it.
type ranking struct {
	query     *reading.Query
	answers   []*rank.Answer
	truncated bool
}

func (s *Searcher) top(ctx context.Context, query string, opts rank.Options) (r ranking, err error) {
	if r.query, err = reading.Read(ctx, s.src, query); err == nil {
		r.answers, r.truncated, err = rank.Top(ctx, s.src, r.query, opts)
	}
	return r, err
}
