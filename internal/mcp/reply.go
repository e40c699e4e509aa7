package mcp

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/keytrail/keytrail"
)

const (
	// maxReply bounds a reply's lines, in bytes. That is some 6,000 tokens, and leaves a model room to think.
	maxReply = 20_000
	// maxLabel and maxValue bound one text, in characters.
	maxLabel, maxValue = 120, 500
)

// A reply is lines up to a bound, and then notes. What does not fit is left out whole, so no id is cut.
type reply struct {
	lines, notes strings.Builder
	full         bool
}

// line adds a line, and reports whether it fitted. After one that did not, none does.
func (r *reply) line(format string, args ...any) bool {
	text := fmt.Sprintf(format, args...)
	if r.full = r.full || r.lines.Len()+len(text) >= maxReply; !r.full {
		r.lines.WriteString(text + "\n")
	}
	return !r.full
}

// note adds a line of our own at the end, where it is never left out.
func (r *reply) note(format string, args ...any) { fmt.Fprintf(&r.notes, format+"\n", args...) }

// cut says that there is more, and how to get it.
func (r *reply) cut(format string, args ...any) { r.note("Truncated: "+format, args...) }

func (r *reply) String() string { return r.lines.String() + r.notes.String() }

// quote keeps a text on one line and apart from ours, and says how much of it is left out.
func quote(text string, most int) string {
	if letters := []rune(text); len(letters) > most {
		return fmt.Sprintf("%s… (%d more characters)", strconv.Quote(string(letters[:most])), len(letters)-most)
	}
	return strconv.Quote(text)
}

// id spells an id as the tools and SPARQL take it.
func id(n keytrail.Node) string {
	if n.Kind == "iri" {
		return "<" + n.ID + ">"
	}
	return n.ID
}

// spell gives a thing with its id, and a literal with the language or datatype that a query has to match.
func spell(n keytrail.Node) string {
	switch n.Kind {
	case "":
		return "-"
	case "literal":
		suffix := n.ID[strings.LastIndexByte(n.ID, '"')+1:]
		if datatype, ok := strings.CutPrefix(suffix, "^^<http://www.w3.org/2001/XMLSchema#"); ok {
			suffix = "^^xsd:" + strings.TrimSuffix(datatype, ">")
		}
		return quote(n.Label, maxValue) + suffix
	}
	return quote(n.Label, maxLabel) + " " + id(n)
}

// spellThing adds the thing's kind.
func spellThing(t keytrail.Thing) string {
	text := spell(t.Node)
	if t.Class != nil {
		text += " (" + word(t.Class.Label, maxLabel) + ")"
	}
	if t.Deprecated {
		text += " (deprecated)"
	}
	return text
}

// word is for the label of a kind or a predicate, or a sentence made of such, which reads better without quotes.
func word(label string, most int) string {
	quoted := quote(label, most)
	if quoted == `"`+label+`"` {
		return label
	}
	return quoted
}

// facts spells edges, one to a line. A thing has its id where it first comes.
func facts(nodes []keytrail.Thing, edges []keytrail.AnswerFact) string {
	if len(edges) == 0 && len(nodes) > 0 {
		return "\n  " + spellThing(nodes[0])
	}
	names, later := map[string]string{}, map[string]string{}
	namesakes := map[string]int{}
	for _, n := range nodes {
		namesakes[n.Label]++
	}
	for _, n := range nodes {
		if names[n.ID], later[n.ID] = spellThing(n), spell(n.Node); n.Kind != "literal" && namesakes[n.Label] == 1 {
			later[n.ID] = quote(n.Label, maxLabel)
		}
	}
	name := func(id string) string {
		defer func() { names[id] = later[id] }()
		return names[id]
	}
	var text strings.Builder
	for _, e := range edges {
		fmt.Fprintf(&text, "\n  %s --%s--> %s", name(e.From), word(e.Label, maxLabel), name(e.To))
	}
	return text.String()
}
