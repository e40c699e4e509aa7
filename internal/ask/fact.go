package ask

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// How the printer spells one step: as a triple, or else past plumbing (fold.go) and between the IRIs of one
// thing (same.go).

// fact returns the patterns for the step that leads to a node, given what stands for its two ends.
func (p *printer) fact(n *node, from, to string) []string {
	if p.isIdentity(n.via) && p.merges(n) && p.merges(n.parent) {
		return []string{from + " " + p.samePath() + "* " + to + " ."}
	}
	from, before := p.alias(n.parent, n.identity("from"), from)
	to, after := p.alias(n, n.identity("to"), to)
	if n.via.inverse {
		from, to = to, from
	}
	return slices.Concat(before, p.stored(n, from, to), after)
}

// stored returns the patterns for all ways in which the facts of a node's step are stored.
func (p *printer) stored(n *node, subject, object string) []string {
	spell := func(pattern string) string {
		return patternWord.ReplaceAllStringFunc(pattern, func(word string) string {
			switch {
			case word == "?s" || word == "?o":
				return pick(word == "?s", subject, object)
			case word == "?p":
				return p.id(n.via.predicate)
			case word[0] == '?':
				return p.variable(n.identity(word), word)
			}
			return p.term(standard(word))
		})
	}
	if p.isMember(n.via.predicate) {
		return []string{spell("?s " + memberPattern)}
	}
	f := cmp.Or(p.folds[n.via.predicate], new(fold))
	var alternatives, marks []string
	filled := ""
	for _, w := range f.ways {
		if w.pattern != "" {
			alternatives = append(alternatives, w.pattern)
		}
		if w.ends == nil {
			marks, filled = append(marks, w.mark), filled+pick(w.filled != "", " FILTER "+w.filled, "")
		}
	}
	if f.wrapped < p.Graph.PairCount(n.via.predicate) || alternatives == nil {
		plain := "?s ?p ?o ."
		if marks != nil && object[0] == '?' {
			plain += " FILTER NOT EXISTS { ?o " + strings.Join(marks, "|") + " [] }" + filled
		}
		alternatives = append([]string{plain}, alternatives...)
	}
	for i, pattern := range alternatives {
		if alternatives[i] = spell(pattern); len(alternatives) > 1 {
			alternatives[i] = braced(pick(i > 0, "UNION ", ""), alternatives[i:i+1], "")[0]
		}
	}
	return alternatives
}

var patternWord = regexp.MustCompile(`\?\w+|\w+:\w+`)

// merges reports whether a node stands for things that may have several IRIs. A question that asks about the
// links between those IRIs sees them apart.
func (p *printer) merges(n *node) bool { return !p.apart && !n.isValue() && p.isMerged(n.kind) }

func (p *printer) samePath() string {
	var steps []string
	for _, same := range p.same {
		steps = append(steps, p.id(same), "^"+p.id(same))
	}
	return "(" + strings.Join(steps, "|") + ")"
}

// alias returns a variable for any IRI of the thing in a node's place, with its pattern; or else what it was given.
func (p *printer) alias(n *node, key any, thing string) (string, []string) {
	if !p.merges(n) {
		return thing, nil
	}
	alias := p.variable(key, p.noun(n.itself())+" alias")
	return alias, []string{fmt.Sprintf("%s %s* %s .", thing, p.samePath(), alias)}
}

// once returns the filter that leaves one IRI of each thing: the first by spelling.
func (p *printer) once(n *node) string {
	other := p.variable(n.identity("other"), "other")
	return fmt.Sprintf("FILTER NOT EXISTS { %[1]s %[2]s+ %[3]s FILTER (COALESCE(STR(%[3]s) < STR(%[1]s), isIRI(%[3]s))) }", p.node(n), p.samePath(), other)
}

// mayRepeat reports whether the patterns of a node may match one fact twice.
func (p *printer) mayRepeat(n *node) bool {
	return p.merges(n) || n.via != nil && (p.folds[n.via.predicate] != nil || p.isMember(n.via.predicate))
}

// isWanted reports whether the rows tell a node's values apart: it is shown, ranked or added up.
func (p *printer) isWanted(n *node) bool { return p.used[n] || n.form == total || p.refersTo(n) }
