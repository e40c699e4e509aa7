package ask

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// A name is the words of one thing that a class or a predicate is called, with short forms written out.
type name []nameWord

type nameWord struct {
	key   string
	stems []string
}

// endings are the words that are often run together with the one before: custid, cname.
var endings = [...]string{"name", "date", "code", "type", "number", "id", "num", "no"}

// namesOf returns what a class or a predicate is called.
func (c *catalog) namesOf(id graph.NodeID) []name {
	all, known := c.names[id]
	if known {
		return all
	}
	for _, given := range c.Names(id) {
		var n name
		for i, key := range given.Keys {
			parts := c.writeOut(key, len(all) == 0)
			if parts == nil {
				n = append(n, nameWord{key, given.Stems[i]})
			}
			for _, part := range parts {
				n = append(n, nameWord{part, []string{words.Stem(part)}})
			}
		}
		if !slices.ContainsFunc(all, n.equal) {
			all = append(all, n)
		}
	}
	c.names[id] = all
	return all
}

// writeOut returns the words that a key is short for, or nil.
func (c *catalog) writeOut(key string, split bool) []string {
	if long := english().long[key]; long != nil || !split {
		return long
	}
	for _, ending := range endings {
		if start, ok := strings.CutSuffix(key, ending); ok && start != "" && !c.Thesaurus().Uses(key).Known() {
			if long := english().long[ending]; long != nil {
				return append([]string{start}, long...)
			}
			return []string{start, ending}
		}
	}
	return nil
}

func (n name) equal(m name) bool {
	return slices.EqualFunc(n, m, func(a, b nameWord) bool { return a.key == b.key })
}

// called reports whether a word with the stem is in a name of a class or a predicate.
func (c *catalog) called(id graph.NodeID, stem string) bool {
	return c.anyWord(id, func(w nameWord) bool { return slices.Contains(w.stems, stem) })
}

func (c *catalog) anyWord(id graph.NodeID, test func(nameWord) bool) bool {
	return slices.ContainsFunc(c.namesOf(id), func(n name) bool { return slices.ContainsFunc(n, test) })
}

// calledOneOf reports whether a predicate's name has a noun from one of the lexicon's lists.
func (c *catalog) calledOneOf(id graph.NodeID, list string) bool {
	return c.anyWord(id, func(w nameWord) bool { return slices.Contains(english().nouns[list], w.key) })
}

// repeats reports whether a word only repeats the name of a kind, in full or cut short.
func (c *catalog) repeats(w nameWord, k *kind) bool {
	return c.anyWord(k.class, func(own nameWord) bool { return own.stems[0] == w.stems[0] || strings.HasPrefix(own.key, w.key) })
}

// isPlain reports whether a column's name says no more than what sort of value it holds, as "order date" does.
func (c *catalog) isPlain(s *step) bool {
	return slices.ContainsFunc(c.namesOf(s.predicate), func(n name) bool {
		return !slices.ContainsFunc(n, func(w nameWord) bool {
			return !words.IsStop(w.key) && !english().is(w.key, wWeak) && !c.repeats(w, s.from)
		})
	})
}

// twin returns the link that has a column's name. A table's foreign key is mapped to both.
func (c *catalog) twin(column *step) *step {
	for _, s := range c.steps(column.from) {
		if !s.isColumn() && !s.inverse && slices.ContainsFunc(c.namesOf(s.predicate), func(n name) bool {
			return slices.ContainsFunc(c.namesOf(column.predicate), n.equal)
		}) {
			return s
		}
	}
	return nil
}

// isKey reports whether a column identifies things rather than measures them.
func (c *catalog) isKey(column *step) bool {
	return c.calledOneOf(column.predicate, "identifier") || c.twin(column) != nil
}

// unitOf returns the unit that a column's name gives, of a dimension if one is asked for, or nil.
func (c *catalog) unitOf(column *step, dimension string) (u *unit) {
	c.anyWord(column.predicate, func(w nameWord) bool {
		if found := english().units[w.key]; found != nil && cmp.Or(dimension, found.dimension) == found.dimension {
			u = found
		}
		return u != nil
	})
	return u
}

// label returns the label of a class or a predicate as words: "unit price" for UnitPrice.
func (c *catalog) label(id graph.NodeID) string {
	text := c.Label(id, "")
	var parts []string
	for _, t := range words.Split(nil, text) {
		if word := text[t.From:t.To]; t.Parts == 0 {
			if isAcronym := len(word) > 1 && len(word) < 5 && !strings.ContainsFunc(word, unicode.IsLower); !isAcronym {
				word = strings.ToLower(word)
			}
			parts = append(parts, word)
		}
	}
	return cmp.Or(strings.Join(parts, " "), text)
}

// stepNoun returns what to call the end of a step: "manager" for hasManager, and "album" for the link AlbumId.
func (c *catalog) stepNoun(s *step) string {
	if c.isMember(s.predicate) {
		return "member"
	}
	noun := strings.TrimPrefix(strings.TrimPrefix(c.label(s.predicate), "has "), "is ")
	if s.to.column == nil && s.from.column == nil {
		noun = strings.TrimSuffix(strings.TrimSuffix(noun, " id"), " ID")
		if end := pick(s.inverse, s.from, s.to); end.class != graph.None && strings.HasPrefix(c.kindNoun(end), noun) {
			return c.kindNoun(end) // cust_ID
		}
	}
	return noun
}

// kindNoun returns what to call one thing of a kind.
func (c *catalog) kindNoun(k *kind) string {
	switch {
	case k.column != nil:
		return c.stepNoun(k.column)
	case k.class != graph.None:
		return singular(c.label(k.class))
	}
	return "thing"
}

func singular(noun string) string {
	switch {
	case strings.HasSuffix(noun, "people"):
		return strings.TrimSuffix(noun, "people") + "person"
	case !words.IsPlural(noun) || hasEnding(noun, "series", "species", "news"):
		return noun
	case hasEnding(noun, "ies") && !hasEnding(noun, "movies", "cookies"):
		return noun[:len(noun)-3] + "y"
	case hasEnding(noun, "sses", "shes", "ches", "xes", "tuses", "buses", "puses"):
		return noun[:len(noun)-2]
	}
	return noun[:len(noun)-1]
}

func plural(noun string) string {
	switch {
	case hasEnding(noun, "person"):
		return strings.TrimSuffix(noun, "person") + "people"
	case words.IsPlural(noun) || hasEnding(noun, "ware", "staff", "data", "series", "ment of", " by", " to", " of", " in"):
		return noun
	case hasEnding(noun, "y") && !hasEnding(noun, "ay", "ey", "oy", "uy"):
		return noun[:len(noun)-1] + "ies"
	case hasEnding(noun, "sis"):
		return noun[:len(noun)-2] + "es"
	case hasEnding(noun, "s", "sh", "ch", "x"):
		return noun + "es"
	}
	return noun + "s"
}

func hasEnding(word string, endings ...string) bool {
	return slices.ContainsFunc(endings, func(ending string) bool { return strings.HasSuffix(word, ending) })
}

// isName reports whether a predicate's literals name their subject.
func (c *catalog) isName(p predicate) bool { return c.Role(p) <= schema.Alias }

// isNaming reports whether a column names the things that have it. A title does, unless they have a name too.
func (c *catalog) isNaming(s *step) bool {
	best := c.naming(s.from)
	return c.isName(s.predicate) && (best == nil || best == s || c.Role(s.predicate) <= schema.FamilyName || c.Role(s.predicate) == schema.Alias)
}

// isPartitive reports whether a predicate is called as "member of" and "subclass of" are.
func (c *catalog) isPartitive(p predicate) bool {
	names := c.namesOf(p)
	return len(names) > 0 && names[0][len(names[0])-1].key == "of"
}
