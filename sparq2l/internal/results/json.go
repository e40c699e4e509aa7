package results

import (
	"strconv"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/writer"
)

func jsonBoolean(out []byte, answer bool) []byte {
	return append(out, `{"head":{},"boolean":`+strconv.FormatBool(answer)+"}\n"...)
}

func jsonHead(out []byte, vars []string) []byte {
	out = append(out, `{"head":{"vars":[`...)
	for i, name := range vars {
		if i > 0 {
			out = append(out, ',')
		}
		out = writer.AppendJSON(out, name)
	}
	return append(out, `]},"results":{"bindings":[`...)
}

func jsonRow(out []byte, vars []string, row []rdf.Term) ([]byte, error) {
	out = append(out, "\n{"...)
	before := ""
	for i, term := range row {
		if term == "" {
			continue
		}
		out = jsonTerm(append(writer.AppendJSON(append(out, before...), vars[i]), ':'), term)
		before = ","
	}
	return append(out, '}'), nil
}

func jsonTerm(out []byte, term rdf.Term) []byte {
	out = append(append(append(out, `{"type":"`...), kindName(term)...), `","value":`...)
	if s, p, o := term.Parts(); s != "" {
		out = jsonTerm(append(out, `{"subject":`...), s)
		out = jsonTerm(append(out, `,"predicate":`...), p)
		return append(jsonTerm(append(out, `,"object":`...), o), "}}"...)
	}
	out = writer.AppendJSON(out, term.Value())
	if attribute, value := annotation(term); attribute != "" {
		out = writer.AppendJSON(append(writer.AppendJSON(append(out, ','), attribute), ':'), value)
	}
	if direction := term.Direction(); direction != "" {
		out = writer.AppendJSON(append(out, `,"its:dir":`...), direction)
	}
	return append(out, '}')
}

// kindName returns what both JSON and XML call the kind of a term.
func kindName(t rdf.Term) string {
	return [...]string{rdf.KindIRI: "uri", rdf.KindBlank: "bnode", rdf.KindLiteral: "literal", rdf.KindTriple: "triple"}[t.Kind()]
}

// annotation returns a literal's language or datatype, under the name that JSON and XML give it.
func annotation(t rdf.Term) (attribute, value string) {
	if lang := t.Lang(); lang != "" {
		return "xml:lang", lang
	}
	if datatype := t.Datatype(); datatype != "" && datatype != rdf.XSDString {
		return "datatype", string(datatype)
	}
	return "", ""
}
