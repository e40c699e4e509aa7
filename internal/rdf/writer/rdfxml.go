package writer

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/rdf"
)

// rdfXML writes one rdf:Description for each run of statements that share a subject. Only an element that
// needs RDF 1.2 says so, which leaves any other graph readable to older tools.
type rdfXML struct {
	out      *bufio.Writer
	prefixOf map[string]string // by namespace
	tags     map[rdf.Term]tag  // by predicate
	subject  rdf.Term
}

// A tag is how a property's element begins and ends, less the brackets.
type tag struct{ start, end string }

func newRDFXML(w io.Writer, prefixes map[string]string) *rdfXML {
	x := &rdfXML{out: bufio.NewWriter(w), prefixOf: map[string]string{rdf.NamespaceRDF: "rdf"}, tags: map[rdf.Term]tag{}}
	head := []byte(xml.Header + `<rdf:RDF xmlns:rdf="` + rdf.NamespaceRDF + `"`)
	for _, prefix := range slices.Sorted(maps.Keys(prefixes)) {
		namespace := prefixes[prefix]
		reserved := prefix == "rdf" || prefix == "its" || strings.HasPrefix(strings.ToLower(prefix), "xml")
		if x.prefixOf[namespace] == "" && !reserved && isXMLName(prefix) && isNamespace(namespace) {
			x.prefixOf[namespace] = prefix
			head = appendAttribute(append(head, "\n   "...), "xmlns:"+prefix, namespace)
		}
	}
	_, _ = x.out.Write(append(head, ">\n"...)) // a bufio.Writer keeps its first error
	return x
}

func (x *rdfXML) Write(q rdf.Quad) error {
	for _, term := range [...]rdf.Term{q.S, q.P, q.O} {
		if err := CheckXML(term); err != nil {
			return err
		}
	}
	out := x.out.AvailableBuffer()
	if q.S != x.subject {
		out = append(appendNode(append(x.appendEnd(out), "  <rdf:Description"...), "rdf:about", q.S), ">\n"...)
	}
	out, err := x.appendProperty(append(out, "    "...), q.P, q.O)
	if err != nil {
		return err
	}
	x.subject = q.S
	_, err = x.out.Write(append(out, '\n'))
	return err
}

func (x *rdfXML) Close() error {
	_, _ = x.out.Write(append(x.appendEnd(nil), "</rdf:RDF>\n"...))
	return x.out.Flush()
}

func (x *rdfXML) appendEnd(out []byte) []byte {
	if x.subject == "" {
		return out
	}
	return append(out, "  </rdf:Description>\n"...)
}

func (x *rdfXML) appendProperty(out []byte, predicate, object rdf.Term) ([]byte, error) {
	tag, err := x.tag(predicate)
	if err != nil {
		return nil, err
	}
	switch out = append(append(out, '<'), tag.start...); object.Kind() {
	case rdf.KindTriple:
		s, p, o := object.Parts()
		out = appendNode(append(out, ` rdf:version="1.2" rdf:parseType="Triple"><rdf:Description`...), "rdf:about", s)
		if out, err = x.appendProperty(append(out, '>'), p, o); err != nil {
			return nil, err
		}
		out = append(out, "</rdf:Description>"...)
	case rdf.KindLiteral:
		if lang := object.Lang(); lang != "" {
			out = appendAttribute(out, "xml:lang", lang)
		} else if datatype := object.Datatype(); datatype != rdf.XSDString {
			out = appendAttribute(out, "rdf:datatype", string(datatype))
		}
		if direction := object.Direction(); direction != "" {
			out = append(out, ` rdf:version="1.2"`+DirectionAttributes(direction)...)
		}
		out = AppendXML(append(out, '>'), object.Value())
	default:
		return append(appendNode(out, "rdf:resource", object), "/>"...), nil
	}
	return append(append(append(out, "</"...), tag.end...), '>'), nil
}

// syntaxNames are the names of the RDF namespace that mean something else as a property's element.
var syntaxNames = strings.Fields("RDF ID about parseType resource nodeID datatype Description li aboutEach aboutEachPrefix bagID")

// tag cuts a predicate into a namespace and the longest name that it ends in.
func (x *rdfXML) tag(predicate rdf.Term) (tag, error) {
	if t, known := x.tags[predicate]; known {
		return t, nil
	}
	iri := string(predicate)
	name := strings.TrimLeftFunc(iri[len(strings.TrimRightFunc(iri, continuesXMLName)):], func(r rune) bool { return !beginsXMLName(r) })
	namespace := strings.TrimSuffix(iri, name)
	if name == "" || !isNamespace(namespace) || namespace == rdf.NamespaceRDF && slices.Contains(syntaxNames, name) {
		return tag{}, fmt.Errorf("RDF/XML %w the predicate %.200s, which does not end in a name that it allows", ErrUnfit, predicate.NTriples())
	}
	t := tag{string(appendAttribute([]byte(name), "xmlns", namespace)), name}
	if prefix := x.prefixOf[namespace]; prefix != "" {
		t = tag{prefix + ":" + name, prefix + ":" + name}
	}
	x.tags[predicate] = t
	return t, nil
}

func appendNode(out []byte, attribute string, node rdf.Term) []byte {
	if node.Kind() == rdf.KindBlank {
		return append(appendLabel(append(out, ` rdf:nodeID="`...), node.Value(), isXMLName(node.Value())), '"')
	}
	return appendAttribute(out, attribute, string(node))
}

func appendAttribute(out []byte, name, value string) []byte {
	return append(AppendXML(append(append(append(out, ' '), name...), `="`...), value), '"')
}

func isNamespace(iri string) bool {
	return rdf.IsAbsolute(iri) && !strings.ContainsFunc(iri, outsideXML) &&
		iri != "http://www.w3.org/XML/1998/namespace" && iri != "http://www.w3.org/2000/xmlns/"
}

func isXMLName(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return name != "" && beginsXMLName(first) && strings.TrimLeftFunc(name, continuesXMLName) == ""
}

func beginsXMLName(r rune) bool {
	return r == '_' || rdf.IsNameStart(r) && (r < utf8.RuneSelf || parsesAsName(string(r)))
}

func continuesXMLName(r rune) bool {
	return r == '.' || rdf.IsNameChar(r) && (r < utf8.RuneSelf || parsesAsName("_"+string(r)))
}

// parsesAsName asks encoding/xml, which like most parsers allows fewer letters than XML's latest edition.
func parsesAsName(name string) bool {
	_, err := xml.NewDecoder(strings.NewReader("<" + name + ">")).RawToken()
	return err == nil
}

// DirectionAttributes returns the attributes, each after a space, that give an XML element a base direction.
func DirectionAttributes(direction string) string {
	return ` xmlns:its="http://www.w3.org/2005/11/its" its:version="2.0" its:dir="` + direction + `"`
}

// CheckXML returns an [ErrUnfit] if a term has a character that XML 1.0 has no way to write.
func CheckXML(term rdf.Term) error {
	for leaf := range term.Leaves() {
		for _, text := range [...]string{leaf.Value(), leaf.Lang(), string(leaf.Datatype())} {
			if strings.ContainsFunc(text, outsideXML) {
				return fmt.Errorf("XML %w a control character of %.200q", ErrUnfit, text)
			}
		}
	}
	return nil
}

func outsideXML(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}

// AppendXML appends text, escaped for an element or an attribute.
func AppendXML(out []byte, text string) []byte {
	buffer := bytes.NewBuffer(out)
	xml.Escape(buffer, []byte(text))
	return buffer.Bytes()
}
