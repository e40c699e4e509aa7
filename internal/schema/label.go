package schema

import (
	"cmp"
	"strings"
	"unicode"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// A candidate is a literal that could be a label.
type candidate struct {
	text    string
	foreign int // how far its language is from the one asked for
	role    Role
}

func (c candidate) better(d candidate) bool {
	return c.text != "" && (d.text == "" || cmp.Or(
		cmp.Compare(c.doubt(), d.doubt()), cmp.Compare(c.foreign, d.foreign), cmp.Compare(c.role, d.role), strings.Compare(c.text, d.text)) < 0)
}

// doubt counts before language: a title in any language beats an organismName, which may be of something
// else, and that beats an alias.
func (c candidate) doubt() Role { return max(c.role, Title) }

// Label returns what to call a node: its label, name, first and last name or title, in the language
// asked for if it or another IRI of the same thing can, and else the end of its IRI.
func (s *Schema) Label(n graph.NodeID, lang string) string {
	if text := s.Form(n); s.Graph.Kind(text) == rdf.KindLiteral {
		return words.Text(s.Graph.Term(text))
	} else if s.Graph.Kind(n) == rdf.KindTriple {
		return s.termLabel(s.Graph.Term(n), lang)
	}
	best := s.ownLabel(n, lang)
	if e := s.elements.Get(uint32(n)); best.text == "" && e != nil && e.namesake != graph.None {
		best = s.ownLabel(e.namesake, lang)
	}
	if lang != "" && best.text != "" && best.foreign > sameLanguage {
		for _, same := range s.View().Same(n) {
			if c := s.ownLabel(same, lang); c.foreign <= sameLanguage && c.better(best) {
				best = c
			}
		}
	}
	return cmp.Or(best.text, labelInIRI(s.Graph.Term(n)))
}

// ownLabel returns the best of the names that a node's edges give it. Its text is empty if there is none.
func (s *Schema) ownLabel(n graph.NodeID, lang string) (best candidate) {
	var byRole [Alias + 1]candidate
	for p, run := range graph.Runs(s.Graph.Out(n)) {
		role := s.Role(p)
		if role > Alias {
			continue
		}
		for _, e := range run {
			if term := s.Graph.Term(s.Form(e.Node())); term.Kind() == rdf.KindLiteral {
				if c := (candidate{strings.TrimSpace(words.Text(term)), distance(term.Lang(), lang), role}); c.better(byRole[role]) {
					byRole[role] = c
				}
			}
		}
	}
	if given, family := &byRole[GivenName], &byRole[FamilyName]; given.text != "" && family.text != "" {
		given.text, family.text = given.text+" "+family.text, ""
	}
	for _, c := range byRole {
		if c.better(best) {
			best = c
		}
	}
	return best
}

// sameLanguage is the distance between two variants of one language.
const sameLanguage = 1

// distance orders the language of a text by how well it suits a reader of another.
func distance(has, wanted string) int {
	primary := func(tag string) string { tag, _, _ = strings.Cut(tag, "-"); return tag }
	switch {
	case strings.EqualFold(has, wanted):
		return 0
	case strings.EqualFold(primary(has), primary(wanted)):
		return sameLanguage
	case has == "":
		return 2
	case primary(has) == "en":
		return 3
	}
	return 4
}

// labelInIRI returns the end of an IRI, or the DOI that it is. A bare number says little, so it gets the segment before it:
// "Invoice 12".
func labelInIRI(term rdf.Term) string {
	name := cmp.Or(words.DOI(string(term)), words.Text(term))
	if before, ok := strings.CutSuffix(string(term), "/"+name); ok && !strings.ContainsFunc(name, unicode.IsLetter) &&
		strings.Count(before, "/") > 2 {
		name = words.Text(rdf.Term(before)) + " " + name
	}
	return cmp.Or(strings.TrimSpace(strings.ReplaceAll(name, "_", " ")), string(term))
}
