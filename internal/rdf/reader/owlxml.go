package reader

import (
	"encoding/xml"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// An owlParser reads "OWL 2 XML Serialization", one axiom at a time. This file has the document, its
// entities and its literals; owlmapping.go turns the rest into triples.
//
// For SkipBad, a statement is a child of the root.
type owlParser struct {
	*xmlParser
	ontology rdf.Term
	prefixes map[string]string
	err      error // the first of the current axiom, after which its terms mean nothing
}

// An owlNode is an element with all that it holds.
type owlNode struct {
	*element
	text        string
	annotations []*owlNode
	operands    []*owlNode // the other children
}

// annotationSize returns how many elements the annotations of n have, at any depth.
func (n *owlNode) annotationSize() (count int) {
	for _, annotation := range n.annotations {
		count += annotation.size()
	}
	return count
}

func (n *owlNode) size() int {
	count := 1 + n.annotationSize()
	for _, operand := range n.operands {
		count += operand.size()
	}
	return count
}

func parseOWL(xp *xmlParser, root *element) error {
	p := &owlParser{xmlParser: xp, prefixes: map[string]string{}}
	header := &owlNode{element: root}
	if iri, _ := root.attribute("ontologyIRI"); iri != "" {
		p.ontology = p.reference(header, iri)
	} else {
		p.ontology = p.fresh()
	}
	p.state(header, p.ontology, rdf.Type, owl+"Ontology")
	if iri, _ := root.attribute("versionIRI"); iri != "" {
		p.state(header, p.ontology, owl+"versionIRI", p.reference(header, iri))
	}
	if p.err != nil {
		return p.err
	}
	if _, err := p.settle(nil); err != nil {
		return err
	}
	if err := p.statements(p.topElement); err != nil {
		return err
	}
	return p.end()
}

func (p *owlParser) topElement(e *element) error {
	n, err := p.tree(e)
	if err != nil {
		return err
	}
	switch p.err = nil; e.Name.Local {
	case "Prefix":
		name, _ := e.attribute("name")
		namespace := string(p.reference(n, p.required(n, "IRI")))
		if p.check(checkNamespace(e.at, namespace)); p.err == nil {
			p.prefixes[name] = namespace
			p.document.declare(name, namespace)
		}
	case "Import":
		p.state(n, p.ontology, owl+"imports", p.reference(n, n.text))
	case "Annotation":
		p.annotate(p.ontology, []*owlNode{n})
	case "DLSafeRule":
		return p.tolerate(e.at, warnRule, e.Name.Local)
	default:
		p.axiom(n)
	}
	return p.err
}

// tree reads the content of an element.
func (p *owlParser) tree(e *element) (*owlNode, error) {
	n := &owlNode{element: e}
	for text := []byte(nil); len(text) <= maxTerm; {
		token, err := p.next()
		if err != nil {
			return nil, err
		}
		switch t := token.(type) {
		case xml.CharData:
			text = append(text, t...)
		case xml.EndElement:
			n.text = string(text)
			return n, nil
		case *element:
			switch child, err := p.tree(t); {
			case err != nil:
				return nil, err
			case t.Name.Local == "Annotation":
				n.annotations = append(n.annotations, child)
			default:
				n.operands = append(n.operands, child)
			}
		}
	}
	return nil, p.located(p.start, tooLong)
}

func (p *owlParser) check(err error) {
	if p.err == nil {
		p.err = err
	}
}

// fail notes what is wrong with an element. The message follows its name.
func (p *owlParser) fail(n *owlNode, format string, args ...any) {
	p.check(faultf(n.at, "<%s> "+format, append([]any{clip(n.Name.Local, 60)}, args...)...))
}

func (p *owlParser) state(n *owlNode, subject, predicate, object rdf.Term) {
	if !subject.IsResource() || predicate.Kind() != rdf.KindIRI {
		p.fail(n, "has a literal or an expression where it needs a name")
	}
	if p.err == nil {
		p.err = p.triple(subject, predicate, object)
	}
}

func (p *owlParser) required(n *owlNode, attribute string) string {
	value, ok := n.attribute(attribute)
	if !ok {
		p.fail(n, "needs the attribute %s", attribute)
	}
	return value
}

// reference resolves an IRI. The OWL API, by which editors save, shortens one by cutting the base off its
// front, so where that differs from the standard's resolution the two are joined again.
func (p *owlParser) reference(n *owlNode, ref string) rdf.Term {
	ref = strings.Trim(ref, xmlSpace)
	cutAtHash := strings.HasSuffix(n.base, "#") && !strings.HasPrefix(ref, "#")
	cutAtSlash := n.base == string(p.ontology) && strings.HasPrefix(ref, "/") && !strings.HasPrefix(ref, "//")
	if (cutAtHash || cutAtSlash) && !rdf.IsAbsolute(ref) {
		ref = n.base + ref
	}
	term, err := p.iri(n.at, n.base, ref)
	p.check(err)
	return term
}

func (p *owlParser) abbreviated(n *owlNode, name string) rdf.Term {
	prefix, local, found := strings.Cut(strings.Trim(name, xmlSpace), ":")
	if !found {
		prefix, local = "", prefix
	}
	namespace, ok := p.prefixes[prefix]
	if !ok {
		if namespace, ok = rdf.WellKnownPrefix(prefix); !ok {
			p.fail(n, "uses the prefix %s, which no <Prefix> declares", quote(prefix+":"))
		} else if !strings.Contains(" rdf rdfs xsd owl ", " "+prefix+" ") { // which OWL itself declares
			p.check(p.tolerate(n.at, warnPrefix, prefix+":"))
		}
	}
	return p.reference(n, namespace+local)
}

func (p *owlParser) entity(n *owlNode) rdf.Term {
	if name, ok := n.attribute("abbreviatedIRI"); ok {
		return p.abbreviated(n, name)
	}
	return p.reference(n, p.required(n, "IRI"))
}

func (p *owlParser) literalOf(n *owlNode) rdf.Term {
	if len(n.operands) > 0 {
		p.fail(n, "holds markup; escape it")
	}
	var datatype rdf.Term
	if iri, ok := n.attribute("datatypeIRI"); ok {
		datatype = p.reference(n, iri)
	}
	if datatype == rdf.NamespaceRDF+"PlainLiteral" || datatype == rdf.LangString {
		datatype = ""
	}
	term, err := p.literal(n.element, n.text, datatype)
	p.check(err)
	return term
}
