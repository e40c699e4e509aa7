package writer

import (
	"bufio"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// turtle writes Turtle, or TriG if any statement has a graph. It groups neighbouring statements
// that share a graph, a subject or a predicate, so sorted input gives the tidiest output.
type turtle struct {
	out      *bufio.Writer
	prefixOf map[string]string // by namespace
	last     rdf.Quad
}

// newTurtle returns a writer to w that declares the prefixes, given with their namespaces, and
// shortens IRIs with them. It leaves out those that Turtle cannot declare.
func newTurtle(w io.Writer, prefixes map[string]string) *turtle {
	t := &turtle{out: bufio.NewWriter(w), prefixOf: map[string]string{}}
	for _, prefix := range slices.Sorted(maps.Keys(prefixes)) {
		namespace := prefixes[prefix]
		_, taken := t.prefixOf[namespace]
		if !taken && rdf.IsAbsolute(namespace) && (prefix == "" || isName(prefix, isPrefixStart)) {
			t.prefixOf[namespace] = prefix
			// A bufio.Writer keeps its first error for the next Write or Close.
			_, _ = t.out.WriteString("@prefix " + prefix + ": " + rdf.Term(namespace).NTriples() + " .\n")
		}
	}
	return t
}

// isPrefixStart leaves out the byte-order mark, which a lenient reading skips.
func isPrefixStart(r rune) bool { return rdf.IsNameStart(r) && r != '\uFEFF' }

func (t *turtle) Write(q rdf.Quad) error {
	out := t.out.AvailableBuffer()
	switch {
	case q.G != t.last.G || q.S != t.last.S:
		out = t.appendTerm(t.appendBreak(out, q.G), q.S)
		out = t.appendPredicate(append(out, ' '), q.P)
	case q.P != t.last.P:
		out = t.appendPredicate(indent(append(out, " ;\n"...), q.G, 1), q.P)
	default:
		out = indent(append(out, ",\n"...), q.G, 2)
	}
	t.last = q
	_, err := t.out.Write(t.appendTerm(out, q.O))
	return err
}

func (t *turtle) Close() error {
	_, _ = t.out.Write(t.appendEnd(nil, ""))
	return t.out.Flush()
}

// appendEnd ends the last subject, and its graph if the next is another.
func (t *turtle) appendEnd(out []byte, next rdf.Term) []byte {
	if t.last.S != "" {
		out = append(out, " .\n"...)
	}
	if t.last.G != "" && t.last.G != next {
		out = append(out, "}\n"...)
	}
	return out
}

// appendBreak leads from the last subject to a new one in that graph.
func (t *turtle) appendBreak(out []byte, graph rdf.Term) []byte {
	out = t.appendEnd(out, graph)
	if t.last.S != "" || len(t.prefixOf) > 0 {
		out = append(out, '\n')
	}
	if graph != "" && graph != t.last.G {
		out = append(t.appendTerm(out, graph), " {\n"...)
	}
	return indent(out, graph, 0)
}

func indent(out []byte, graph rdf.Term, levels int) []byte {
	if graph != "" {
		levels++
	}
	for range levels {
		out = append(out, "    "...)
	}
	return out
}

func (t *turtle) appendPredicate(out []byte, predicate rdf.Term) []byte {
	if predicate == rdf.Type {
		return append(out, "a "...)
	}
	return append(t.appendTerm(out, predicate), ' ')
}

func (t *turtle) appendTerm(out []byte, term rdf.Term) []byte {
	switch term.Kind() {
	case rdf.KindIRI:
		iri := string(term)
		cut := strings.LastIndexAny(iri, "#/:") + 1
		prefix, ok := t.prefixOf[iri[:cut]]
		if local := iri[cut:]; ok && (local == "" || isName(local, rdf.IsLabelStart)) {
			return append(append(append(out, prefix...), ':'), local...)
		}
	case rdf.KindTriple:
		return appendTriple(out, term, t.appendTerm)
	case rdf.KindLiteral:
		if datatype := term.Datatype(); datatype != rdf.XSDString && term.Lang() == "" {
			return t.appendTyped(out, term.Value(), datatype)
		}
	}
	return appendTerm(out, term)
}

func (t *turtle) appendTyped(out []byte, text string, datatype rdf.Term) []byte {
	if isBare(text, datatype) {
		return append(out, text...)
	}
	return t.appendTerm(append(append(out, rdf.Literal(text)...), "^^"...), datatype)
}

// isBare reports whether Turtle reads text, without quotes, as this very literal.
func isBare(text string, datatype rdf.Term) bool {
	switch datatype {
	case rdf.XSDBoolean:
		return text == "true" || text == "false"
	case rdf.XSDInteger:
		return rdf.WellTyped(text, datatype)
	case rdf.XSDDecimal:
		return rdf.WellTyped(text, datatype) && strings.Contains(text, ".") && !strings.HasSuffix(text, ".")
	}
	return false
}
