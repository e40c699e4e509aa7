package ask

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// What the sentence calls kinds and steps.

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
	if len(parts) > 1 && slices.Contains(english().nouns["prefix"], parts[0]) {
		parts = parts[1:]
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
		for _, key := range [...]string{" id", " ID", " no", " code"} {
			noun = strings.TrimSuffix(noun, key)
		}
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

// singular is for the sentence. Package tables has one for matching names, which may give a stem that is no word.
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
