package reader

import (
	"bytes"
	"encoding/xml"
	"strconv"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// An xmlParser follows the grammar of "RDF 1.2 XML Syntax". Each method begins after the start tag
// of its element and ends after the end tag.
//
// For SkipBad, a statement is the start tag of a top-level node, or one of that node's properties.
type xmlParser struct {
	*xmlScanner
	ids map[rdf.Term]bool // made by rdf:ID, which must not repeat
}

func (p *xmlParser) triple(s, predicate, o rdf.Term) error {
	return p.add(rdf.Quad{S: s, P: predicate, O: o})
}

// child returns the next child of the open element, or nil after its end tag.
func (p *xmlParser) child() (*element, error) {
	for {
		token, err := p.next()
		if err != nil {
			return nil, err
		}
		switch t := token.(type) {
		case *element:
			return t, nil
		case nil, xml.EndElement:
			return nil, nil
		case xml.CharData:
			if text := bytes.TrimLeft(t, xmlSpace); len(text) > 0 {
				return nil, faultf(p.textStart(), "expected an element, found the text %s", quote(strings.TrimSpace(string(text))))
			}
		}
	}
}

const xmlSpace = " \t\r\n"

// textStart returns the place of the current token's first character that is not white space.
func (p *xmlParser) textStart() int64 {
	return p.here() - int64(len(bytes.TrimLeft(p.buf[p.index(p.start):p.pos], xmlSpace)))
}

func (p *xmlParser) children(visit func(*element) error) error {
	for {
		e, err := p.child()
		if err != nil || e == nil {
			return err
		}
		if err := visit(e); err != nil {
			return err
		}
	}
}

// statements is like children, but under SkipBad it passes over a broken child.
func (p *xmlParser) statements(visit func(*element) error) error {
	for depth := len(p.open); len(p.open) >= depth; {
		e, err := p.child()
		if err == nil && e == nil {
			break
		}
		if err == nil {
			err = visit(e)
		}
		skipped, err := p.settle(err)
		if skipped {
			err = p.skipTo(depth)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *xmlParser) topNode(e *element) error {
	subject, err := p.describe(e)
	if err != nil {
		return err
	}
	if _, err := p.settle(nil); err != nil {
		return err
	}
	return p.statements(p.propertiesOf(subject))
}

func (p *xmlParser) node(e *element) (rdf.Term, error) {
	subject, err := p.describe(e)
	if err != nil {
		return "", err
	}
	return subject, p.children(p.propertiesOf(subject))
}

// describe returns the node that a start tag names, and states what the tag says of it.
func (p *xmlParser) describe(e *element) (rdf.Term, error) {
	class, err := p.elementName(e, "li")
	if err != nil {
		return "", err
	}
	a, err := p.attributes(e, attrID|attrAbout|attrNodeID)
	if err != nil {
		return "", err
	}
	if a.has&(a.has-1) != 0 {
		return "", faultf(e.at, "a node takes only one of rdf:about, rdf:ID and rdf:nodeID")
	}
	subject := a.id + a.node
	if subject == "" {
		subject = p.fresh()
	}
	if class != rdf.NamespaceRDF+"Description" {
		if err := p.triple(subject, rdf.Type, class); err != nil {
			return "", err
		}
	}
	return subject, p.stateProperties(subject, a)
}

// elementName expands the name of an element, which must not be a word of the syntax itself.
func (p *xmlParser) elementName(e *element, alsoReserved string) (rdf.Term, error) {
	name, err := p.expand(e, e.Name)
	if local, ok := strings.CutPrefix(string(name), rdf.NamespaceRDF); ok && (local == alsoReserved || reserved(local)) {
		return "", faultf(e.at, "rdf:%s cannot be the name of this element", local)
	}
	return name, err
}

// propertiesOf returns the function that reads each property element of one node.
func (p *xmlParser) propertiesOf(subject rdf.Term) func(*element) error {
	members := 0
	return func(e *element) error {
		predicate, err := p.elementName(e, "Description")
		if err != nil {
			return err
		}
		if predicate == rdf.NamespaceRDF+"li" {
			members++
			predicate = rdf.Term(rdf.NamespaceRDF + "_" + strconv.Itoa(members))
		}
		a, err := p.attributes(e, attrID|attrResource|attrNodeID|attrDatatype|attrParseType|attrReifier)
		if err != nil {
			return err
		}
		object, err := p.object(e, a)
		if err != nil || object == "" {
			return err
		}
		q := rdf.Quad{S: subject, P: predicate, O: object}
		if err := p.add(q); err != nil {
			return err
		}
		return p.reify(e, a, q)
	}
}

// reify states that the nodes which the attributes name stand for a statement, in the new way and the old.
func (p *xmlParser) reify(e *element, a attributes, q rdf.Quad) error {
	if a.reifier != "" {
		term, err := quoteTriple(e.at, q)
		if err == nil {
			err = p.triple(a.reifier, rdf.Reifies, term)
		}
		if err != nil {
			return err
		}
	}
	if a.id == "" {
		return nil
	}
	return p.stateProperties(a.id, attributes{properties: []property{
		{rdf.Type, rdf.NamespaceRDF + "Statement"},
		{rdf.NamespaceRDF + "subject", q.S},
		{rdf.NamespaceRDF + "predicate", q.P},
		{rdf.NamespaceRDF + "object", q.O},
	}})
}

func (p *xmlParser) stateProperties(subject rdf.Term, a attributes) error {
	for _, property := range a.properties {
		if err := p.triple(subject, property.predicate, property.object); err != nil {
			return err
		}
	}
	return nil
}

// object reads the content of a property element. It returns no term for one that is to be left out.
func (p *xmlParser) object(e *element, a attributes) (rdf.Term, error) {
	given := a.has &^ (attrID | attrReifier)
	switch {
	case a.has&attrReifier == attrReifier, given&(given-1) != 0, len(a.properties) > 0 && given&(attrParseType|attrDatatype) != 0:
		return "", faultf(e.at, "these attributes cannot go together on a property")
	case given == attrParseType:
		return p.parsedObject(e, a.parseType)
	case a.node == "" && len(a.properties) == 0:
		return p.textOrNode(e, a.datatype)
	}
	if a.node == "" {
		a.node = p.fresh()
	}
	if err := p.stateProperties(a.node, a); err != nil {
		return "", err
	}
	return a.node, p.children(func(child *element) error {
		return faultf(child.at, "a property whose attributes give its object must be empty")
	})
}

func (p *xmlParser) parsedObject(e *element, parseType string) (rdf.Term, error) {
	switch parseType {
	case "Resource":
		node := p.fresh()
		return node, p.children(p.propertiesOf(node))
	case "Collection":
		var items list
		err := p.children(func(child *element) error {
			item, err := p.node(child)
			if err != nil {
				return err
			}
			return p.extend(&items, item)
		})
		if err != nil {
			return "", err
		}
		return p.finish(&items)
	case "Triple":
		return p.tripleTerm(e)
	}
	text, err := p.literalContent()
	return rdf.TypedLiteral(text, rdf.NamespaceRDF+"XMLLiteral"), err
}

// tripleTerm reads a node with one property, and does not assert it.
func (p *xmlParser) tripleTerm(e *element) (rdf.Term, error) {
	if !e.versioned { // the W3C's tests have it left out
		p.note(e.at, warnVersion, `rdf:parseType="Triple"`)
		_, err := p.literalContent()
		return "", err
	}
	var said []rdf.Quad
	outer := p.unasserted
	p.unasserted = &said
	err := p.children(func(child *element) error {
		_, err := p.node(child)
		return err
	})
	switch p.unasserted = outer; {
	case err != nil:
		return "", err
	case len(said) != 1:
		return "", faultf(e.at, "a triple term must hold one triple, and this holds %d", len(said))
	}
	return quoteTriple(e.at, said[0])
}

// text returns a string in the language and the base direction that hold for an element.
func (p *xmlParser) text(e *element, text string) (rdf.Term, error) {
	switch {
	case e.direction == "" || e.lang == "":
	case !e.versioned:
		p.note(e.at, warnVersion, "its:dir")
	default:
		return p.tagged(e.at, text, e.lang+"--"+e.direction)
	}
	return p.tagged(e.at, text, e.lang)
}

func (p *xmlParser) textOrNode(e *element, datatype rdf.Term) (rdf.Term, error) {
	var text []byte
	for len(text) <= maxTerm {
		token, err := p.next()
		if err != nil {
			return "", err
		}
		switch t := token.(type) {
		case xml.CharData:
			text = append(text, t...)
		case xml.EndElement:
			return p.literal(e, string(text), datatype)
		case *element:
			if datatype != "" || len(bytes.Trim(text, xmlSpace)) > 0 {
				return "", faultf(t.at, `markup in a literal needs rdf:parseType="Literal"`)
			}
			return p.onlyNode(t)
		}
	}
	return "", p.located(p.start, tooLong)
}

func (p *xmlParser) onlyNode(e *element) (rdf.Term, error) {
	node, err := p.node(e)
	if err != nil {
		return "", err
	}
	return node, p.children(func(second *element) error {
		return faultf(second.at, `a property holds one node; repeat the property, or use rdf:parseType="Collection"`)
	})
}

// literal accepts an ill-typed literal even when strict, because the W3C suite for RDF/XML demands it.
func (p *xmlParser) literal(e *element, text string, datatype rdf.Term) (rdf.Term, error) {
	if datatype == "" {
		return p.text(e, text)
	}
	if !rdf.WellTyped(text, datatype) {
		p.note(e.at, warnIllTyped, illTyped(text, datatype))
	}
	return rdf.TypedLiteral(text, datatype), nil
}
