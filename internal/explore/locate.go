package explore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/words"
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
	known    []graph.NodeID // see allPredicates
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
	l.Err = cmp.Or(l.Err, err)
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

// Ends returns the nodes where the paths to a thing may end, those that stand for it first. Keywords
// mean all of a thing's IRIs, and an IRI only itself.
func (l *Locator) Ends(parameter, text string) (meant, all []graph.NodeID) {
	meant = l.Things(parameter, text)
	all = slices.Clone(meant)
	if l.Err != nil || l.term(strings.TrimSpace(text)) != graph.None {
		return meant, all
	}
	view := l.schema.View()
	for _, n := range meant {
		for _, same := range view.Same(n) {
			if !slices.Contains(all, same) {
				all = append(all, same)
			}
		}
	}
	return meant, all
}

// Constraints finds what a request says of the things on the way.
func (l *Locator) Constraints(through, avoid, predicates []string) (all []Constraint) {
	if l.Err == nil && max(len(through), len(avoid), len(predicates)) > maxConstraints {
		l.Err = Refuse(ErrInvalid, "through, avoid and predicate may each be given up to %d times", maxConstraints)
	}
	for i, texts := range [...][]string{through, avoid, predicates} {
		for _, text := range texts {
			if l.Err = cmp.Or(l.Err, l.ctx.Err()); l.Err != nil {
				return nil
			}
			c := l.constraint([...]string{Through, Avoid, Predicate}[i], text)
			for _, n := range c.Nodes {
				for _, e := range l.schema.RestrictionsOn(n) {
					c.restrictions = append(c.restrictions, e.Node())
				}
			}
			all = append(all, c)
		}
	}
	return all
}

// constraint takes a text for a term if it is spelt as one. Otherwise it tries the classes that are to
// be avoided, the predicates, and what keywords find.
func (l *Locator) constraint(parameter, text string) Constraint {
	c := Constraint{Parameter: parameter, Text: text}
	text = strings.TrimSpace(text)
	if parameter == Predicate {
		if c.Nodes = l.predicates(parameter, text); len(c.Nodes) == 0 && l.Err == nil {
			l.Err = Refuse(ErrNotFound, "predicate: the graph has no predicate %.200q; give its label, its IRI, or the last part of that", text)
		}
		return c
	}
	if l.term(text) == graph.None {
		if parameter == Avoid {
			c.Nodes = l.classes(text)
		}
		if len(c.Nodes) == 0 && !l.isLabel(text) {
			c.Nodes = l.predicates(parameter, text)
		}
	}
	if len(c.Nodes) == 0 {
		_, c.Nodes = l.Ends(parameter, text)
	}
	if parameter == Avoid {
		c.classes = map[graph.NodeID]bool{}
		for class := range l.schema.Subclasses.Below(c.Nodes...) {
			if l.Err = cmp.Or(l.Err, l.ctx.Err()); l.Err != nil {
				break
			} else if l.schema.HasInstances(class) {
				c.classes[class] = true
			}
		}
	}
	return c
}

// isLabel reports whether a text is the label of the entity that it finds best, and that is no predicate.
func (l *Locator) isLabel(text string) bool {
	if len(l.called(l.allPredicates(), text, words.Fold)) == 0 {
		return false // it makes no difference
	}
	found, _ := l.text.Locate(l.ctx, text, 1) // a search that fails here fails again where it matters
	return len(found.Entities) > 0 && !l.schema.HasEdges(found.Entities[0]) && strings.EqualFold(l.schema.Label(found.Entities[0], ""), text)
}

// called returns those of some classes or predicates that have a name whose words are a text's, once
// each word has been brought into some form.
func (l *Locator) called(ids []graph.NodeID, text string, form func(string) string) (found []graph.NodeID) {
	keys := words.Keys(text)
	isCalled := func(name schema.Name) bool {
		return slices.EqualFunc(name.Keys, keys, func(a, b string) bool { return form(a) == form(b) })
	}
	for _, id := range ids {
		if l.Err = cmp.Or(l.Err, l.ctx.Err()); l.Err != nil {
			return nil
		} else if slices.ContainsFunc(l.schema.Names(id), isCalled) {
			found = append(found, id)
		}
	}
	return found
}

// classes returns the classes in use that a text names, in the singular or the plural, or after "type:".
func (l *Locator) classes(text string) []graph.NodeID {
	text = strings.TrimPrefix(text, "type:")
	if id := l.term(text); id != graph.None {
		return []graph.NodeID{id}
	}
	keys := slices.DeleteFunc(words.Keys(text), words.IsStop)
	if len(keys) == 0 {
		return nil
	}
	named := l.called(l.schema.Called(words.Stem(keys[0])), text, words.Stem)
	return l.byIRI(slices.DeleteFunc(l.schema.KeepInUse(l.ctx, named), func(id graph.NodeID) bool {
		return !l.schema.HasInstances(id) && len(l.schema.Subclasses.Children(id)) == 0
	}))
}

// predicates returns those that a text names in full, by the last part of their IRI, or else by their label.
func (l *Locator) predicates(parameter, text string) (ids []graph.NodeID) {
	g, named := l.schema.Graph, l.term(text)
	for _, p := range l.allPredicates() {
		iri := string(g.Term(p))
		if p == named || named == graph.None && strings.EqualFold(iri[strings.LastIndexAny(iri, "/#:")+1:], text) {
			ids = append(ids, p)
		}
	}
	if len(ids) == 0 && named == graph.None {
		ids = l.called(l.allPredicates(), text, words.Fold)
	}
	if len(l.byIRI(ids)) > 1 {
		var iris []string
		for _, p := range ids[:min(len(ids), maxMeanings)] {
			iris = append(iris, g.Term(p).NTriples())
		}
		if len(ids) > maxMeanings {
			iris = append(iris, "…")
		}
		l.Notices = append(l.Notices, fmt.Sprintf("%s: %.200q fits %d predicates, and all were taken: %s", parameter, text, len(ids), strings.Join(iris, ", ")))
	}
	return ids
}

// allPredicates returns the predicates of triples, and the properties of OWL restrictions.
func (l *Locator) allPredicates() []graph.NodeID {
	if l.known == nil {
		l.known = slices.Clone(l.schema.Graph.Predicates())
		for _, pair := range l.schema.Restrictions() {
			l.known = append(l.known, pair.Object())
		}
		slices.Sort(l.known)
		l.known = slices.Compact(l.known)
	}
	return l.known
}

func (l *Locator) byIRI(ids []graph.NodeID) []graph.NodeID {
	slices.SortFunc(ids, func(a, b graph.NodeID) int { return cmp.Compare(l.schema.Graph.Term(a), l.schema.Graph.Term(b)) })
	return ids
}
