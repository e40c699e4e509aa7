// Package ask turns a question in English, or a few keywords, into a query whose rows answer it in full.
//
// Keyword search joins instances, and so finds examples. A question is joined on the graph's summary and then
// run as SPARQL, and so finds all. The nearest published designs are "SQAK: Doing More with Keywords", "SODA:
// Generating SQL for Business Users" and "ATHENA++: Natural Language Querying for Complex Nested SQL Queries".
//
// A question passes through these stages:
//
//	tag     token.go, tag*.go, operand.go   what each run of words may be: a kind, a column, a value, an operator
//	chunk   chunk.go, then relate.go        the tags as phrases (phrase.go), such as "with the highest average price"
//	bind    bind.go, then finish.go         each phrase joined to a tree of nodes (query.go) by a route in the summary
//	print   sparql.go, sentence.go          that one tree as SPARQL and as English
//
// catalog.go reads the summary as kinds and steps, which lead past plumbing (fold.go, same.go).
// beam.go runs the middle stages once for each promising set of choices. The words that the package
// knows are in lexicon.txt, and all its weights are in weights.go.
//
// It promises that no word that matters is dropped: if one has no place, there is no reading. The data says
// where a value occurs, but never which reading has rows.
package ask

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/keytrail/keytrail/keyword"
	"github.com/keytrail/keytrail/templates/summary"
)

// Limits.
const (
	MaxReadings = 5
	maxBytes    = 4096
	maxTokens   = 80
)

// ErrLimit is the error for a question that is too long.
var ErrLimit = errors.New("the question is too long")

// A Source is one generation of what a question is read against.
type Source struct {
	Text    *keyword.Searcher
	Summary *summary.Summary
}

// A Result is the readings of a question, best first, or the reason why there is none.
type Result struct {
	Readings []*Reading

	Detail    string
	Unmatched []Unmatched
}

// Unmatched is words that have no place, with the graph's own words that come nearest.
type Unmatched struct {
	Word    string
	Nearest []string
}

// A Reading is one way to take a question.
type Reading struct {
	Text, SPARQL string
	Score        float64  // above 0 and at most 1
	Columns      []string // a heading for each variable that SPARQL selects
	Shape        string   // "list", "number" or "groups"
	Ignored      []string // the verbs and vague nouns that it does without

	attempt *attempt
	merges  bool // some of its things may have several IRIs
}

// Read returns the readings of a question. They are valid for as long as the source is.
func Read(ctx context.Context, src Source, text string) (*Result, error) {
	q, err := parse(ctx, src, text)
	if err != nil {
		return nil, err
	}
	attempts, err := q.search(ctx)
	if err != nil {
		return nil, err
	}
	result := new(Result)
	for _, a := range attempts {
		if !a.isSound() || a.cost() > attempts[0].cost()+window || len(result.Readings) == MaxReadings {
			break
		}
		r := a.reading()
		if !slices.ContainsFunc(result.Readings, func(o *Reading) bool { return o.SPARQL == r.SPARQL || o.Text == r.Text }) {
			result.Readings = append(result.Readings, r)
		}
	}
	if len(result.Readings) == 0 {
		attempts[0].decline(result)
	}
	return result, nil
}

func parse(ctx context.Context, src Source, text string) (*question, error) {
	if len(text) > maxBytes {
		return nil, fmt.Errorf("%w: it has %d bytes, and the limit is %d", ErrLimit, len(text), maxBytes)
	}
	tokens := tokenize(text)
	if len(tokens) > maxTokens {
		return nil, fmt.Errorf("%w: it has %d words and signs, and the limit is %d", ErrLimit, len(tokens), maxTokens)
	}
	return newQuestion(ctx, src, tokens)
}

// isSound reports whether an attempt may be given. If the plain sense of the words has no answer, a far-fetched
// one must not take its place.
func (a *attempt) isSound() bool {
	return len(a.faults) == 0 && !a.vague && a.doubt() <= maxDoubt && a.regret <= maxRegret
}

func (a *attempt) reading() *Reading {
	p := newPrinter(a.catalog, a.query)
	r := &Reading{Text: p.sentence(), SPARQL: p.sparql(), Shape: "list", attempt: a}
	r.merges = slices.ContainsFunc(slices.Collect(a.query.root.all()), p.merges)
	r.Score = math.Round(1000/(1+float64(a.doubt()+a.costs[joining])/1000)) / 1000
	for _, c := range a.query.columns {
		r.Columns = append(r.Columns, capitalized(p.heading(c)))
	}
	if q := a.query; q.isGrouped() {
		r.Shape = pick(len(q.keys()) == 0, "number", "groups")
	}
	for _, t := range a.tags {
		namesGraph := t.class == wGeneric && !english().is(a.key(t.from), wGeneric)
		if namesGraph || t.class == wOtherVerb || t.class == wWeak || t.class == aKind && t.kinds[0].item.class == 0 {
			r.Ignored = append(r.Ignored, spell(a.tokens[t.from:t.to]))
		}
	}
	return r
}

// Explain returns what each run of words was taken for, and the parts of the reading's cost.
func (r *Reading) Explain() *keyword.Explanation {
	a := r.attempt
	e := &keyword.Explanation{Cost: float64(a.cost()) / 100, Parts: map[string]float64{}}
	for _, t := range a.tags {
		if t.class != wComma && t.class != wStop && t.class != wPossessive {
			e.Terms = append(e.Terms, spell(a.tokens[t.from:t.to])+": "+t.role())
		}
	}
	for p, c := range a.costs {
		e.Parts[partNames[p]] = float64(c) / 100
	}
	return e
}

func (t *tag) role() string {
	if int(t.class) < len(classNames) {
		return classNames[t.class]
	}
	return map[class]string{
		wAdjective: "adjective", wOtherVerb: "verb", aKind: "kind", aStep: "predicate", aValue: "value", anOperand: "operand", aPeriod: "period",
	}[t.class]
}
