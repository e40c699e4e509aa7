// Package rdf holds RDF terms and the streaming readers and writers of the RDF syntaxes.
package rdf

import (
	"strconv"
	"strings"
)

// A Term is an IRI, a blank node, a literal or a triple term, in the one spelling that keytrail uses
// from its tables to its JSON: the bare IRI, "_:name", or else what N-Triples writes.
//
// The spelling is canonical, so two terms are the same exactly when they are ==. The empty Term is
// no term: an unbound variable, or the default graph. Make terms with [IRI], [Blank], [Literal],
// [LangLiteral], [TypedLiteral] and [Triple].
type Term string

// Kind tells IRIs, blank nodes, literals and triple terms apart.
type Kind uint8

// The kinds of term. KindNone is that of the empty Term.
const (
	KindNone Kind = iota
	KindIRI
	KindBlank
	KindLiteral
	KindTriple
)

// String returns the kind's name in JSON replies.
func (k Kind) String() string {
	return [...]string{"none", "iri", "blank", "literal", "triple"}[k]
}

// A Quad is a triple and the graph that holds it. An empty G is the default graph.
type Quad struct{ S, P, O, G Term }

// IRI returns the term for an IRI. An absolute IRI begins with a letter. Should text begin as
// another kind of term does, that character is percent-encoded, so that it stays an IRI.
func IRI(iri string) Term {
	switch {
	case strings.HasPrefix(iri, `"`):
		return Term("%22" + iri[1:])
	case strings.HasPrefix(iri, "_:"):
		return Term("%5F" + iri[1:])
	case strings.HasPrefix(iri, tripleOpen):
		return Term("%3C" + iri[1:])
	}
	return Term(iri)
}

// Blank returns the blank node with that label.
func Blank(label string) Term { return Term("_:" + label) }

// Literal returns an xsd:string literal.
func Literal(text string) Term { return Term(`"` + escape(text) + `"`) }

// LangLiteral returns text in a language. Tags compare without case, so the tag is lower-cased. It
// may end in a base direction, as "ar--rtl" does.
func LangLiteral(text, lang string) Term {
	if lang == "" {
		return Literal(text)
	}
	return Term(`"` + escape(text) + `"@` + strings.ToLower(lang))
}

// TypedLiteral returns a literal of a datatype. The text is kept as given, well-typed or not.
func TypedLiteral(text string, datatype Term) Term {
	if datatype == "" || datatype == XSDString {
		return Literal(text)
	}
	return Term(`"` + escape(text) + `"^^<` + escapeIRI(string(datatype)) + `>`)
}

// Kind returns the kind of t.
func (t Term) Kind() Kind {
	switch {
	case t == "":
		return KindNone
	case t[0] == '"':
		return KindLiteral
	case len(t) > 1 && t[0] == '_' && t[1] == ':':
		return KindBlank
	case t[0] == '<' && strings.HasPrefix(string(t), tripleOpen):
		return KindTriple
	}
	return KindIRI
}

// IsResource reports whether t can be a subject: whether it is an IRI or a blank node.
func (t Term) IsResource() bool { return t.Kind() == KindIRI || t.Kind() == KindBlank }

// Value returns the IRI, the blank node's label, the literal's text, or a triple term as it is spelled.
func (t Term) Value() string {
	switch t.Kind() {
	case KindBlank:
		return string(t[2:])
	case KindLiteral:
		text, _ := t.split()
		return unescape(text)
	default:
		return string(t)
	}
}

// Lang returns a literal's language, or "".
func (t Term) Lang() string {
	lang, _ := SplitTag(t.Tag())
	return lang
}

// Direction returns a literal's base direction: "ltr", "rtl" or "".
func (t Term) Direction() string {
	_, direction := SplitTag(t.Tag())
	return direction
}

// SplitTag cuts a tag such as "ar--rtl" into its language and its base direction, if it has one.
func SplitTag(tag string) (lang, direction string) {
	if at := len(tag) - len("--ltr"); at > 0 && (tag[at:] == "--ltr" || tag[at:] == "--rtl") {
		return tag[:at], tag[at+len("--"):]
	}
	return tag, ""
}

// Tag returns all that follows a literal's "@": its language, and any base direction.
func (t Term) Tag() string {
	if t.Kind() != KindLiteral {
		return ""
	}
	if _, suffix := t.split(); strings.HasPrefix(suffix, "@") {
		return suffix[1:]
	}
	return ""
}

// Datatype returns a literal's datatype, which every literal has, or "" for any other term.
func (t Term) Datatype() Term {
	if t.Kind() != KindLiteral {
		return ""
	}
	switch _, suffix := t.split(); {
	case strings.HasPrefix(suffix, "@"):
		if _, direction := SplitTag(suffix[1:]); direction != "" {
			return DirLangString
		}
		return LangString
	case len(suffix) > len("^^<>"):
		return Term(unescape(suffix[len("^^<") : len(suffix)-1]))
	}
	return XSDString
}

// NTriples returns t as N-Triples writes it.
func (t Term) NTriples() string {
	if t.Kind() == KindIRI {
		return "<" + escapeIRI(string(t)) + ">"
	}
	return string(t)
}

// split cuts a literal at its closing quote, which is its last: no tag or escaped IRI holds one.
func (t Term) split() (escaped, suffix string) {
	end := strings.LastIndexByte(string(t), '"')
	if end < 1 {
		return string(t[1:]), ""
	}
	return string(t[1:end]), string(t[end+1:])
}

// Characters with a short escape, and the letters that stand for them.
const (
	shortEscaped = "\"\\\n\r\t\b\f"
	shortEscapes = `"\nrtbf`
)

var (
	unsafeInLiteral = byteSet("\"\\\x7f")
	unsafeInIRI     = byteSet(" <>\"{}|^`\\")
)

// byteSet returns the set of the control characters and those given.
func byteSet(members string) *[256]bool {
	var set [256]bool
	for c := range set {
		set[c] = c < ' ' || strings.IndexByte(members, byte(c)) >= 0
	}
	return &set
}

func escape(text string) string   { return escapeBytes(text, unsafeInLiteral, shortEscaped) }
func escapeIRI(iri string) string { return escapeBytes(iri, unsafeInIRI, "") }

func escapeBytes(s string, unsafe *[256]bool, short string) string {
	const hex = "0123456789ABCDEF"
	var out []byte
	done := 0
	for i := range len(s) {
		c := s[i]
		if !unsafe[c] {
			continue
		}
		out = append(out, s[done:i]...)
		done = i + 1
		if at := strings.IndexByte(short, c); at >= 0 {
			out = append(out, '\\', shortEscapes[at])
		} else {
			out = append(out, '\\', 'u', '0', '0', hex[c>>4], hex[c&15])
		}
	}
	if out == nil {
		return s
	}
	return string(append(out, s[done:]...))
}

// unescape undoes escapeBytes.
func unescape(s string) string {
	var out []byte
	for {
		i := strings.IndexByte(s, '\\')
		if i < 0 || i == len(s)-1 {
			break
		}
		out = append(out, s[:i]...)
		if at := strings.IndexByte(shortEscapes, s[i+1]); at >= 0 {
			out, s = append(out, shortEscaped[at]), s[i+2:]
			continue
		}
		end := min(i+len(`\u0000`), len(s))
		c, _ := strconv.ParseUint(s[i+2:end], 16, 8) // the digits are escapeBytes's own
		out, s = append(out, byte(c)), s[end:]
	}
	if out == nil {
		return s
	}
	return string(append(out, s...))
}
