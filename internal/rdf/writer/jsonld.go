package writer

import (
	"bufio"
	"fmt"
	"io"
	"net/url"

	"github.com/keytrail/keytrail/internal/rdf"
)

// jsonLD writes JSON-LD in its expanded form: an array of nodes, one for each run of statements that
// share a graph and a subject. With no context, no IRI can be mistaken for a prefixed name.
type jsonLD struct {
	out     *bufio.Writer
	last    rdf.Quad          // with the key in the place of the predicate
	keys    map[rdf.Term]bool // of the open node
	checked map[rdf.Term]bool
}

func newJSONLD(w io.Writer) *jsonLD {
	j := &jsonLD{out: bufio.NewWriter(w), checked: map[rdf.Term]bool{}}
	_ = j.out.WriteByte('[') // a bufio.Writer keeps its first error
	return j
}

func (j *jsonLD) Write(q rdf.Quad) error {
	if q.O.Kind() == rdf.KindTriple {
		return fmt.Errorf("JSON-LD 1.1 %w the triple term %.300s", ErrUnfit, q.O)
	}
	for _, iri := range [...]rdf.Term{q.P, q.O.Datatype()} {
		if err := j.check(iri); err != nil {
			return err
		}
	}
	const typeKey = "@type"
	if q.P == rdf.Type && q.O.IsResource() {
		q.P = typeKey
	}
	out := j.out.AvailableBuffer()
	switch {
	case q.G != j.last.G || q.S != j.last.S || q.P != j.last.P && j.keys[q.P]: // a key may not recur in one object
		j.keys = map[rdf.Term]bool{}
		out = j.appendKey(AppendJSON(append(j.appendBreak(out, q.G), `{"@id": `...), string(q.S)), q.P)
	case q.P != j.last.P:
		out = j.appendKey(append(out, ']'), q.P)
	default:
		out = append(out, ", "...)
	}
	if j.last = q; q.P == typeKey {
		out = AppendJSON(out, string(q.O))
	} else {
		out = appendValue(out, q.O)
	}
	_, err := j.out.Write(out)
	return err
}

// check refuses a predicate or a datatype so malformed that processors would drop or refuse it.
func (j *jsonLD) check(iri rdf.Term) error {
	if j.checked[iri] {
		return nil
	}
	if _, err := url.Parse(string(iri)); err != nil {
		return fmt.Errorf("JSON-LD %w the malformed IRI %.200s as a predicate or a datatype", ErrUnfit, iri.NTriples())
	}
	j.checked[iri] = true
	return nil
}

func (j *jsonLD) Close() error {
	_, _ = j.out.Write(append(j.appendEnd(nil, ""), "\n]\n"...))
	return j.out.Flush()
}

// appendEnd ends the last node, and its graph if the next is another.
func (j *jsonLD) appendEnd(out []byte, next rdf.Term) []byte {
	if j.last.S != "" {
		out = append(out, "]}"...)
	}
	if j.last.G != "" && j.last.G != next {
		out = append(out, "\n]}"...)
	}
	return out
}

// appendBreak leads from the last node to a new one in that graph.
func (j *jsonLD) appendBreak(out []byte, graph rdf.Term) []byte {
	if out = j.appendEnd(out, graph); j.last.S != "" {
		out = append(out, ',')
	}
	if graph != "" && graph != j.last.G {
		out = append(AppendJSON(append(out, "\n{\"@id\": "...), string(graph)), `, "@graph": [`...)
	}
	return append(out, '\n')
}

func (j *jsonLD) appendKey(out []byte, key rdf.Term) []byte {
	j.keys[key] = true
	return append(AppendJSON(append(out, ",\n  "...), string(key)), ": ["...)
}

func appendValue(out []byte, term rdf.Term) []byte {
	if term.IsResource() {
		return append(AppendJSON(append(out, `{"@id": `...), string(term)), '}')
	}
	out = AppendJSON(append(out, `{"@value": `...), term.Value())
	if lang := term.Lang(); lang != "" {
		out = AppendJSON(append(out, `, "@language": `...), lang)
	} else if datatype := term.Datatype(); datatype != rdf.XSDString {
		out = AppendJSON(append(out, `, "@type": `...), string(datatype))
	}
	if direction := term.Direction(); direction != "" {
		out = AppendJSON(append(out, `, "@direction": `...), direction)
	}
	return append(out, '}')
}

// AppendJSON appends valid UTF-8 as a JSON string. Unlike encoding/json it allocates nothing.
func AppendJSON(out []byte, text string) []byte {
	out = append(out, '"')
	for i := range len(text) {
		switch c := text[i]; {
		case c == '"' || c == '\\':
			out = append(out, '\\', c)
		case c == '\n':
			out = append(out, `\n`...)
		case c < ' ':
			out = fmt.Appendf(out, `\u%04x`, c)
		default:
			out = append(out, c)
		}
	}
	return append(out, '"')
}
