package results

import (
	"fmt"
	"strconv"

	"github.com/keytrail/keytrail/internal/rdf"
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
		out = jsonString(out, name)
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
		out = append(jsonString(append(out, before...), vars[i]), `:{"type":"`...)
		out = jsonString(append(append(out, kindName(term)...), `","value":`...), term.Value())
		if attribute, value := annotation(term); attribute != "" {
			out = jsonString(append(jsonString(append(out, ','), attribute), ':'), value)
		}
		out, before = append(out, '}'), ","
	}
	return append(out, '}'), nil
}

// kindName returns what both JSON and XML call the kind of a term.
func kindName(t rdf.Term) string {
	return [...]string{rdf.KindIRI: "uri", rdf.KindBlank: "bnode", rdf.KindLiteral: "literal"}[t.Kind()]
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

// jsonString appends valid UTF-8 in quotes. Unlike encoding/json it allocates nothing.
func jsonString(out []byte, text string) []byte {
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
