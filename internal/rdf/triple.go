package rdf

import (
	"iter"
	"strings"
)

// A triple term of RDF 1.2 is a triple used as an object. It is spelled "<<( s p o )>>", each part as in
// N-Triples. No subject or predicate holds a space, so the first two spaces part the three.
const (
	tripleOpen  = "<<( "
	tripleClose = " )>>"
)

// MaxTripleDepth is how many triple terms may lie within one another. Each level copies those within it.
const MaxTripleDepth = 32

// Triple returns the triple term of s, p and o. It returns no term unless s is an IRI or a blank node,
// p is an IRI, and o is a term that leaves room within [MaxTripleDepth].
func Triple(s, p, o Term) Term {
	if !s.IsResource() || p.Kind() != KindIRI || o == "" || o.depth() >= MaxTripleDepth {
		return ""
	}
	return Term(tripleOpen + s.asPart() + " " + p.asPart() + " " + o.asPart() + tripleClose)
}

// Parts returns the subject, predicate and object of a triple term. Any other term has none.
func (t Term) Parts() (s, p, o Term) {
	if t.Kind() != KindTriple {
		return "", "", ""
	}
	subject, rest, _ := strings.Cut(strings.TrimSuffix(string(t[len(tripleOpen):]), tripleClose), " ")
	predicate, object, _ := strings.Cut(rest, " ")
	return fromPart(subject), fromPart(predicate), fromPart(object)
}

// Leaves yields the IRIs, blank nodes and literals within a triple term, in order, or any other term itself.
func (t Term) Leaves() iter.Seq[Term] {
	return func(yield func(Term) bool) {
		rest := t
		for rest.Kind() == KindTriple {
			var s, p Term
			if s, p, rest = rest.Parts(); !yield(s) || !yield(p) {
				return
			}
		}
		yield(rest)
	}
}

// HasBlank reports whether t is a blank node, or a triple term with one within it.
func (t Term) HasBlank() bool {
	for leaf := range t.Leaves() {
		if leaf.Kind() == KindBlank {
			return true
		}
	}
	return false
}

// MapBlanks returns t with each blank node replaced, be it t itself or one within a triple term.
func (t Term) MapBlanks(replace func(Term) Term) Term {
	switch t.Kind() {
	case KindBlank:
		return replace(t)
	case KindTriple:
		s, p, o := t.Parts()
		return Triple(s.MapBlanks(replace), p, o.MapBlanks(replace))
	}
	return t
}

func (t Term) depth() (n int) {
	for ; t.Kind() == KindTriple; n++ {
		_, _, t = t.Parts()
	}
	return n
}

// asPart escapes a blank node's label too, which a lenient reading lets hold anything.
func (t Term) asPart() string {
	if t.Kind() == KindBlank {
		return escapeIRI(string(t))
	}
	return t.NTriples()
}

func fromPart(part string) Term {
	switch Term(part).Kind() {
	case KindIRI:
		return Term(unescape(strings.TrimSuffix(part[1:], ">")))
	case KindBlank:
		return Term(unescape(part))
	}
	return Term(part)
}
