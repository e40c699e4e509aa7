package main

import (
	"cmp"
	"encoding/json"
	"io"
	"regexp"
	"strings"

	"github.com/keytrail/keytrail/cmd/keytrail/internal/screen"
)

// A binding is a term in SPARQL's results JSON.
type binding struct {
	Type, Datatype string
	Value          bindingValue
	Lang           string `json:"xml:lang"`
	Direction      string `json:"its:dir"`
}

// A bindingValue is text, or the parts of a triple term.
type bindingValue struct {
	text   string
	triple *struct{ Subject, Predicate, Object binding }
}

func (v *bindingValue) UnmarshalJSON(data []byte) error {
	if data[0] == '{' {
		return json.Unmarshal(data, &v.triple)
	}
	return json.Unmarshal(data, &v.text)
}

// drawSolutions draws SPARQL's results JSON as a table, as it arrives.
func (a *app) drawSolutions(c *client, body io.Reader) error {
	var names prefixes
	if a.out.Terminal { // a script is better served by whole IRIs
		known, err := fetch[prefixes](c, get("/api/v1/prefixes", nil))
		if err != nil {
			return err
		}
		names = *known
	}
	err := a.readSolutions(json.NewDecoder(body), names)
	_, cutShort := io.Copy(io.Discard, body) // which explains a document that ends too soon
	return cmp.Or(cutShort, err)
}

func (a *app) readSolutions(d *json.Decoder, names prefixes) error {
	var head struct{ Vars []string }
	for {
		token, err := d.Token()
		switch {
		case err != nil:
			return err
		case token == "head":
			if err := d.Decode(&head); err != nil {
				return err
			}
		case token == true, token == false:
			a.out.Line("%v", token)
			return nil
		case token == json.Delim('['):
			return a.drawRows(d, head.Vars, names)
		}
	}
}

func (a *app) drawRows(d *json.Decoder, vars []string, names prefixes) error {
	table, rows := a.out.Table(vars...), 0
	defer table.Flush()
	for cells := make([]string, len(vars)); d.More(); rows++ {
		var row map[string]binding
		if err := cmp.Or(d.Decode(&row), a.out.Err()); err != nil {
			return err
		}
		for i, name := range vars {
			cells[i] = names.spell(row[name])
		}
		table.Row(cells...)
	}
	if _, err := d.Token(); err != nil {
		return err
	}
	table.Flush()
	a.log.Line("%s", screen.Count(rows, "row"))
	return nil
}

// prefixes are the namespaces that shorten IRIs, by prefix.
type prefixes struct{ Prefixes map[string]string }

// pathTerm finds the IRIs in the text of a path, and passes over its literals.
var pathTerm = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|<[^>]*>`)

func (p prefixes) spell(b binding) string {
	switch {
	case b.Type == "uri":
		return p.shorten(b.Value.text)
	case b.Type == "bnode":
		return "_:" + b.Value.text
	case b.Value.triple != nil:
		t := b.Value.triple
		return "<<( " + p.spell(t.Subject) + " " + p.spell(t.Predicate) + " " + p.spell(t.Object) + " )>>"
	case b.Direction != "":
		return b.Value.text + " @" + b.Lang + "--" + b.Direction
	case b.Lang != "":
		return b.Value.text + " @" + b.Lang
	case b.Datatype == "urn:keytrail:path":
		return pathTerm.ReplaceAllStringFunc(b.Value.text, func(term string) string {
			if term[0] == '<' {
				return p.shorten(term[1 : len(term)-1])
			}
			return term
		})
	}
	return b.Value.text
}

// shorten returns the shortest prefixed name for an IRI, or else the IRI in angle brackets.
func (p prefixes) shorten(iri string) string {
	best := "<" + iri + ">"
	for prefix, namespace := range p.Prefixes {
		if local, ok := strings.CutPrefix(iri, namespace); ok && !strings.ContainsAny(local, "/#?") {
			if name := prefix + ":" + local; len(name) < len(best) || len(name) == len(best) && name < best {
				best = name
			}
		}
	}
	return best
}
