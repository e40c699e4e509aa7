package explore

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/keyword"
)

const (
	// maxMeanings is the most entities that keywords are taken to mean.
	maxMeanings = 16
	// asGood is the share of the best score that another entity needs to be meant as well.
	asGood = 0.95
	// maxConstraints bounds each list in a request for paths, as every item may cost a keyword search.
	maxConstraints = 64
)

// A Locator finds the things that a request for paths or associations names. After an error it does
// nothing more.
type Locator struct {
	Notices   []string // for the person who asked
	Truncated bool     // some keywords mean more things than were taken
	Err       error

	ctx      context.Context
	text     *keyword.Searcher
	schema   *schema.Schema
	prefixes func(context.Context) (map[string]string, error)
}

// NewLocator returns a locator for one request. It asks for the declared prefixes only if it meets one.
func NewLocator(ctx context.Context, text *keyword.Searcher, prefixes func(context.Context) (map[string]string, error)) *Locator {
	return &Locator{ctx: ctx, text: text, schema: text.Schema(), prefixes: prefixes}
}

// Things returns the nodes that the value of a parameter stands for.
func (l *Locator) Things(parameter, text string) []graph.NodeID {
	if text = strings.TrimSpace(text); l.Err != nil {
		return nil
	}
	switch id := l.term(text); {
	case text == "":
		l.Err = Refuse(ErrInvalid, "%s is missing; give keywords or an <IRI>", parameter)
	case id != graph.None:
		return []graph.NodeID{id}
	case strings.HasPrefix(text, "<") || strings.HasPrefix(text, "_:") || strings.Contains(text, "://"):
		l.Err = Refuse(ErrNotFound, "%s: the graph has no %.200s; give an id from a result, or keywords", parameter, text)
	default:
		return l.search(parameter, text)
	}
	return nil
}

// term returns the id of a term that is written as an <IRI>, as results write it, or as a prefixed name.
func (l *Locator) term(text string) graph.NodeID {
	g := l.schema.Graph
	if term, err := ParseID(text); err == nil && g.Lookup(term) != graph.None {
		return g.Lookup(term)
	}
	prefix, name, prefixed := strings.Cut(text, ":")
	if !prefixed {
		return graph.None
	}
	prefixes, err := l.prefixes(l.ctx)
	if namespace, declared := prefixes[prefix]; declared {
		return g.Lookup(rdf.IRI(namespace + name))
	}
	l.Err = err
	return graph.None
}

// search returns the entity that the words find best, and those that they find about as well.
func (l *Locator) search(parameter, words string) []graph.NodeID {
	found, err := l.text.Locate(l.ctx, words, maxMeanings+1)
	switch {
	case errors.Is(err, keyword.ErrLimit):
		l.Err = Refuse(ErrInvalid, "%s: %w", parameter, err)
	case err != nil:
		l.Err = err
	case len(found.Entities) == 0:
		l.Err = Refuse(ErrNotFound, "%s: nothing matches %.200q; try other words, or an <IRI>", parameter, words)
	}
	if l.Err != nil {
		return nil
	}
	if len(found.Unmatched) > 0 {
		l.Notices = append(l.Notices, fmt.Sprintf("%s: nothing matches %.200q, so it was left out", parameter, strings.Join(found.Unmatched, " ")))
	}
	meant := 1
	for meant < len(found.Scores) && found.Scores[meant] >= asGood*found.Scores[0] {
		meant++
	}
	if meant > maxMeanings {
		l.Notices = append(l.Notices, fmt.Sprintf("%s: only %d of the things that match %.200q were taken; add words", parameter, maxMeanings, words))
		meant, l.Truncated = maxMeanings, true
	}
	return found.Entities[:meant]
}

// predicates returns those that a text names in full, or by the last part of their IRI.
func (l *Locator) predicates(text string) (ids []graph.NodeID) {
	if text = strings.TrimSpace(text); l.Err != nil {
		return nil
	}
	g, named := l.schema.Graph, l.term(text)
	for _, p := range g.Predicates() {
		iri := string(g.Term(p))
		if p == named || named == graph.None && strings.EqualFold(iri[strings.LastIndexAny(iri, "/#:")+1:], text) {
			ids = append(ids, p)
		}
	}
	if len(ids) == 0 && l.Err == nil {
		l.Err = Refuse(ErrNotFound, "predicate: the graph has no predicate %.200q; give its IRI, or the last part of that", text)
	}
	return ids
}

// Constrain adds to a query what a request says of the things on the way.
func (l *Locator) Constrain(q *trail.Query, through, avoid, only []string) {
	if max(len(through), len(avoid), len(only)) > maxConstraints {
		l.Err = Refuse(ErrInvalid, "through, avoid and predicate may each be given up to %d times", maxConstraints)
	}
	for _, text := range through {
		if things := l.Things("through", text); len(things) == 1 {
			q.Through = append(q.Through, things[0])
		} else {
			q.Filter = trail.And(q.Filter, trail.ContainsAny(things...))
		}
	}
	for _, text := range avoid {
		q.Avoid = append(q.Avoid, l.Things("avoid", text)...)
	}
	var predicates []graph.NodeID
	for _, text := range only {
		predicates = append(predicates, l.predicates(text)...)
	}
	if len(predicates) > 0 {
		q.Predicates = trail.Only(predicates...)
	}
}
