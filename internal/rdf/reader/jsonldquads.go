package reader

import (
	"bytes"
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/keytrail/keytrail/internal/rdf"
)

// This file is "Deserialize JSON-LD to RDF" without its node map. The map serves to merge repeated
// values, which json-gold does in quadratic time and the store does anyway.

// object states an expanded node, list or value, and returns its term, or "" if it has none.
func (p *jsonldParser) object(value any, graph rdf.Term) (rdf.Term, error) {
	members, ok := value.(map[string]any)
	if !ok {
		return "", nil
	}
	if _, ok := members["@value"]; ok {
		return p.literal(members)
	}
	if items, ok := members["@list"]; ok {
		return p.collection(ld.Arrayify(items), graph)
	}
	return p.node(members, graph)
}

func (p *jsonldParser) resource(id string) (rdf.Term, error) {
	if label, ok := strings.CutPrefix(id, "_:"); ok {
		return p.labelled(label), nil
	}
	return p.resolved(id)
}

// resolved checks an IRI only once it is whole, for json-gold takes anything for a @base.
func (p *jsonldParser) resolved(ref string) (rdf.Term, error) {
	return p.iri(p.at, "", rdf.Resolve(p.nodeBase, ref))
}

func (p *jsonldParser) node(members map[string]any, graph rdf.Term) (subject rdf.Term, err error) {
	if id, ok := members["@id"].(string); !ok {
		subject = p.fresh()
	} else if subject, err = p.resource(id); err != nil {
		return "", err
	}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		switch value := members[key]; key {
		case "@type":
			err = p.types(subject, value, graph)
		case "@graph":
			err = p.objects(value, subject)
		case "@included":
			err = p.objects(value, graph)
		case "@reverse":
			reversed, _ := value.(map[string]any)
			for _, key := range slices.Sorted(maps.Keys(reversed)) {
				if err := p.property(rdf.Quad{O: subject, G: graph}, key, reversed[key]); err != nil {
					return "", err
				}
			}
		default:
			err = p.property(rdf.Quad{S: subject, G: graph}, key, value)
		}
		if err != nil {
			return "", err
		}
	}
	return subject, nil
}

func (p *jsonldParser) objects(values any, graph rdf.Term) error {
	for _, value := range ld.Arrayify(values) {
		if _, err := p.object(value, graph); err != nil {
			return err
		}
	}
	return nil
}

func (p *jsonldParser) types(subject rdf.Term, classes any, graph rdf.Term) error {
	for _, value := range ld.Arrayify(classes) {
		name, _ := value.(string)
		if name == "" {
			continue
		}
		class, err := p.resource(name)
		if err != nil {
			return err
		}
		if err := p.add(rdf.Quad{S: subject, P: rdf.Type, O: class, G: graph}); err != nil {
			return err
		}
	}
	return nil
}

// property completes a quad that lacks its object, or for a reverse property its subject, with each value.
func (p *jsonldParser) property(q rdf.Quad, key string, values any) (err error) {
	switch {
	case ld.IsKeyword(key):
		return nil
	case !rdf.IsAbsolute(key):
		if err := p.tolerate(p.at, warnUnmapped, key); err != nil {
			return err
		}
		return p.objects(values, q.G)
	}
	if q.P, err = p.resource(key); err != nil {
		return err
	}
	open := &q.O
	if q.S == "" {
		open = &q.S
	}
	for _, value := range ld.Arrayify(values) {
		if p.contexts.usedSchemaOrg {
			value = asSchemaOrgLink(key, value)
		}
		if *open, err = p.object(value, q.G); err == nil && *open != "" {
			err = p.add(q)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *jsonldParser) collection(values []any, graph rdf.Term) (rdf.Term, error) {
	items := list{graph: graph}
	for _, value := range values {
		item, err := p.object(value, graph)
		if err == nil && item != "" {
			err = p.extend(&items, item)
		}
		if err != nil {
			return "", err
		}
	}
	return p.finish(&items)
}

func (p *jsonldParser) literal(members map[string]any) (rdf.Term, error) {
	declared, _ := members["@type"].(string)
	if declared == "@json" {
		return rdf.TypedLiteral(string(canonicalJSON(members["@value"])), rdf.NamespaceRDF+"JSON"), nil
	}
	text, datatype := lexicalForm(members["@value"], rdf.Term(declared))
	language, tagged := members["@language"].(string)
	if direction, ok := members["@direction"].(string); ok && language != "" {
		language += "--" + direction
	} else if ok {
		p.note(p.at, warnDirection, direction)
	}
	if tagged {
		return p.tagged(p.at, text, language)
	}
	if declared != "" {
		var err error
		if datatype, err = p.resolved(declared); err != nil {
			return "", err
		}
	}
	return p.typed(p.at, text, datatype)
}

// lexicalForm returns the text of a JSON scalar, and the datatype that it has if none is declared.
func lexicalForm(value any, declared rdf.Term) (string, rdf.Term) {
	const firstDouble = 1e21
	switch v := value.(type) {
	case bool:
		return strconv.FormatBool(v), rdf.XSDBoolean
	case json.Number:
		return string(v), rdf.XSDInteger
	case float64:
		switch {
		case v == 0 && declared != rdf.XSDDouble:
			return "0", rdf.XSDInteger
		case v == math.Trunc(v) && math.Abs(v) < firstDouble && declared != rdf.XSDDouble,
			declared == rdf.XSDDecimal: // which has no exponent
			return strconv.FormatFloat(v, 'f', -1, 64), rdf.XSDInteger
		}
		return canonicalDouble(v), rdf.XSDDouble
	case string:
		return v, rdf.XSDString
	}
	return string(canonicalJSON(value)), rdf.XSDString
}

func canonicalDouble(v float64) string {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'E', -1, 64), "E")
	if !strings.Contains(mantissa, ".") {
		mantissa += ".0"
	}
	power, _ := strconv.Atoi(exponent)
	return mantissa + "E" + strconv.Itoa(power)
}

// canonicalJSON writes a decoded value with sorted keys and no white space.
func canonicalJSON(value any) []byte {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // whatever was decoded can be encoded
	return bytes.TrimSpace(out.Bytes())
}
