package keyword

import (
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/keyword/internal/rank"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// An Answer is a minimal connected subgraph that covers the words.
type Answer struct {
	Score float64 // above 0 and at most 1
	Root  graph.NodeID
	// Nodes and Edges are in the order of a depth-first walk from the root.
	Nodes []graph.NodeID
	Edges []graph.Triple // as stored
	// Facts are the same edges as they read, with plumbing folded and one node for each thing.
	Facts []Fact
	// Same has, for those ends of the facts that have other IRIs, the others.
	Same map[graph.NodeID][]graph.NodeID
	// Template is the same for answers whose entities are connected by the same predicates.
	Template   string
	Highlights []Highlight
	// Missing has the words that were meant and that it does without, if it is weak or partial.
	Missing []string
	Explain Explanation
}

// A Highlight is a part of a node's label that a word matches. It counts Unicode code points.
type Highlight struct {
	Node     graph.NodeID
	From, To int
}

// An Explanation says how an answer came by its score, which is 1/(1+Cost).
type Explanation struct {
	// Terms is how the query was read, as in: name "deep purple", class "albums".
	Terms []string `json:"terms"`
	Cost  float64  `json:"cost"`
	// Parts add up to Cost. They are reading, words, edges, hubs, shape and obscurity.
	Parts map[string]float64 `json:"parts"`
}

func inEdges(c cost.Cost) float64 { return float64(c) / float64(cost.Edge) }

func score(c cost.Cost) float64 { return 1 / (1 + inEdges(c)) }

// A presenter turns the ranked answers of one query into results.
type presenter struct {
	reading.Sources
	query *reading.Query
	lang  string
}

// presentAll stops short if the context ends.
func (p presenter) presentAll(ctx context.Context, ranked []*rank.Answer) (answers []Answer) {
	for i := 0; i < len(ranked) && ctx.Err() == nil; i++ {
		answers = append(answers, p.present(ranked[i]))
	}
	return answers
}

func (p presenter) present(a *rank.Answer) Answer {
	answer := Answer{Score: score(a.Parts.Total()), Explain: p.explain(a)}
	answer.Template, _ = p.template(a)
	draw(&answer, a, p.lang)
	answer.Highlights, answer.Missing = p.highlights(a), p.missing(a)
	return answer
}

func (p presenter) missing(a *rank.Answer) []string {
	return p.query.Missing(a.Reading, p.Paths.Graph, a.Covers[0].Text())
}

func (p presenter) explain(a *rank.Answer) Explanation {
	e := Explanation{Cost: inEdges(a.Parts.Total()), Parts: map[string]float64{
		"reading": inEdges(a.Parts.Reading), "words": inEdges(a.Parts.Words), "edges": inEdges(a.Parts.Edges),
		"hubs": inEdges(a.Parts.Hubs), "shape": inEdges(a.Parts.Shape), "obscurity": inEdges(a.Parts.Obscurity),
	}}
	for _, t := range a.Reading.Terms {
		if t.Any {
			e.Terms = append(e.Terms, "any predicate")
		} else {
			e.Terms = append(e.Terms, t.Kind.String()+` "`+p.query.Phrase(t)+`"`)
		}
	}
	return e
}

// highlights finds the words of each term in the labels of the nodes that cover it.
func (p presenter) highlights(a *rank.Answer) []Highlight {
	var all []Highlight
	var text reading.Text
	for i, term := range a.Reading.Terms {
		var nodes []graph.NodeID
		switch c := a.Covers[i]; term.Kind {
		case reading.Name:
			nodes = slices.Compact([]graph.NodeID{c.Node, c.Text()})
		case reading.Class:
			nodes = []graph.NodeID{c.Triple.O}
		}
		for _, n := range nodes {
			label := p.Schema.Label(n, p.lang)
			text.Set(label)
			for _, place := range p.query.Places(term, &text) {
				from := utf8.RuneCountInString(label[:place.From])
				if h := (Highlight{n, from, from + utf8.RuneCountInString(label[place.From:place.To])}); !slices.Contains(all, h) {
					all = append(all, h)
				}
			}
		}
	}
	return all
}

// account says what became of each word of the query.
func (p presenter) account(result *Result, ranked []*rank.Answer) {
	var missing []string
	if len(ranked) > 0 {
		missing = p.missing(ranked[0])
	}
	for i, w := range p.query.Words {
		switch skipped := len(ranked) > 0 && ranked[0].Reading.Skipped.Has(i) || slices.Contains(missing, w.Text); {
		case w.Unmatched, skipped && !w.IsKnown() && !words.IsSharing(w.Key):
			result.Unmatched = append(result.Unmatched, w.Text)
		case skipped:
			result.Ignored = append(result.Ignored, w.Text)
		}
	}
	if len(ranked) > 0 {
		result.Corrections = p.corrections(ranked[0])
	}
}

func (p presenter) corrections(a *rank.Answer) []Correction {
	var all []Correction
	var text reading.Text
	for i, term := range a.Reading.Terms {
		c := a.Covers[i]
		if term.Kind != reading.Name {
			element := c.Triple.P
			if term.Kind == reading.Class {
				element = c.Triple.O
			}
			if e := term.Elements[element]; e.Pardon != "" {
				all = append(all, Correction{p.query.Phrase(term), strings.Join(e.Name.Keys, " "), string(e.Pardon)})
			}
			continue
		}
		text.Read(p.Paths.Graph, c.Text())
		for _, place := range p.query.Places(term, &text) {
			if place.Pardon != "" {
				all = append(all, Correction{p.query.Words[place.Word].Text, text.At(place), string(place.Pardon)})
			}
		}
	}
	return slices.Compact(all)
}
