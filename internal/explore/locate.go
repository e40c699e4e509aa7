package keytrail

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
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

// A locator finds the things that a request for paths or associations names. After an error it does
// nothing more.
type locator struct {
	ctx      context.Context
	engine   *engine.Engine
	snapshot *engine.Snapshot
	lang     string

	notices   []string
	truncated bool // some keywords mean more things than were taken
	err       error
}

func (db *DB) newLocator(ctx context.Context, s *engine.Snapshot, lang string) *locator {
	return &locator{ctx: ctx, engine: db.engine, snapshot: s, lang: lang}
}

// things returns the nodes that the value of a parameter stands for.
func (l *locator) things(parameter, text string) []graph.NodeID {
	if text = strings.TrimSpace(text); l.err != nil {
		return nil
	}
	switch id := l.term(text); {
	case text == "":
		l.err = refuse(ErrInvalid, "%s is missing; give keywords or an <IRI>", parameter)
	case id != graph.None:
		return []graph.NodeID{id}
	case strings.HasPrefix(text, "<") || strings.HasPrefix(text, "_:") || strings.Contains(text, "://"):
		l.err = refuse(ErrNotFound, "%s: the graph has no %.200s; give an id from a result, or keywords", parameter, text)
	default:
		return l.search(parameter, text)
	}
	return nil
}

// term returns the id of a term that is written as an <IRI>, as results write it, or as a prefixed name.
func (l *locator) term(text string) graph.NodeID {
	g := l.snapshot.Graph
	if term, err := termOf(text); err == nil && g.Lookup(term) != graph.None {
		return g.Lookup(term)
	}
	prefix, name, prefixed := strings.Cut(text, ":")
	if !prefixed {
		return graph.None
	}
	prefixes, err := l.engine.Prefixes(l.ctx)
	if namespace, declared := prefixes[prefix]; declared {
		return g.Lookup(rdf.IRI(namespace + name))
	}
	l.err = err
	return graph.None
}

// search returns the entity that the words find best, and those that they find about as well.
func (l *locator) search(parameter, words string) []graph.NodeID {
	found, err := l.snapshot.Text.Locate(l.ctx, words, maxMeanings+1)
	switch {
	case errors.Is(err, keyword.ErrLimit):
		l.err = refuse(ErrInvalid, "%s: %w", parameter, err)
	case err != nil:
		l.err = err
	case len(found.Entities) == 0:
		l.err = refuse(ErrNotFound, "%s: nothing matches %.200q; try other words, or an <IRI>", parameter, words)
	}
	if l.err != nil {
		return nil
	}
	if len(found.Unmatched) > 0 {
		l.notices = append(l.notices, fmt.Sprintf("%s: nothing matches %.200q, so it was left out", parameter, strings.Join(found.Unmatched, " ")))
	}
	meant := 1
	for meant < len(found.Scores) && found.Scores[meant] >= asGood*found.Scores[0] {
		meant++
	}
	if meant > maxMeanings {
		l.notices = append(l.notices, fmt.Sprintf("%s: only %d of the things that match %.200q were taken; add words", parameter, maxMeanings, words))
		meant, l.truncated = maxMeanings, true
	}
	return found.Entities[:meant]
}

// predicates returns those that a text names in full, or by the last part of their IRI.
func (l *locator) predicates(text string) (ids []graph.NodeID) {
	if text = strings.TrimSpace(text); l.err != nil {
		return nil
	}
	g, named := l.snapshot.Graph, l.term(text)
	for _, p := range g.Predicates() {
		iri := string(g.Term(p))
		if p == named || named == graph.None && strings.EqualFold(iri[strings.LastIndexAny(iri, "/#:")+1:], text) {
			ids = append(ids, p)
		}
	}
	if len(ids) == 0 && l.err == nil {
		l.err = refuse(ErrNotFound, "predicate: the graph has no predicate %.200q; give its IRI, or the last part of that", text)
	}
	return ids
}

// constrain adds to a query what the request says of the things on the way.
func (l *locator) constrain(q *trail.Query, req PathsRequest) {
	if max(len(req.Through), len(req.Avoid), len(req.Predicates)) > maxConstraints {
		l.err = refuse(ErrInvalid, "through, avoid and predicate may each be given up to %d times", maxConstraints)
	}
	for _, text := range req.Through {
		if things := l.things("through", text); len(things) == 1 {
			q.Through = append(q.Through, things[0])
		} else {
			q.Filter = trail.And(q.Filter, trail.ContainsAny(things...))
		}
	}
	for _, text := range req.Avoid {
		q.Avoid = append(q.Avoid, l.things("avoid", text)...)
	}
	var predicates []graph.NodeID
	for _, text := range req.Predicates {
		predicates = append(predicates, l.predicates(text)...)
	}
	if len(predicates) > 0 {
		q.Predicates = trail.Only(predicates...)
	}
}

func (l *locator) nodes(ids []graph.NodeID) []Node {
	nodes := make([]Node, len(ids))
	for i, id := range ids {
		nodes[i] = nodeOf(l.snapshot, id, l.lang)
	}
	return nodes
}

// oneOf returns what the value of a parameter means.
func oneOf[T any](parameter, value string, meanings map[string]T) (T, error) {
	meaning, ok := meanings[value]
	if !ok {
		return meaning, refuse(ErrInvalid, "%s is %.40q; it must be one of %s", parameter, value, strings.Join(slices.Sorted(maps.Keys(meanings)), ", "))
	}
	return meaning, nil
}
