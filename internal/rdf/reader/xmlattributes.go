package reader

import (
	"encoding/xml"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A syntaxAttribute is a set of the attributes that belong to RDF/XML itself.
type syntaxAttribute uint8

const (
	attrID syntaxAttribute = 1 << iota
	attrAbout
	attrResource
	attrNodeID
	attrDatatype
	attrParseType
	attrAnnotation
	attrAnnotationNodeID

	attrReifier = attrAnnotation | attrAnnotationNodeID
)

var syntaxAttributes = map[string]syntaxAttribute{
	"ID": attrID, "about": attrAbout, "resource": attrResource,
	"nodeID": attrNodeID, "datatype": attrDatatype, "parseType": attrParseType,
	"annotation": attrAnnotation, "annotationNodeID": attrAnnotationNodeID,
}

// reserved reports whether a name of the RDF namespace can be neither a class nor a property.
func reserved(local string) bool {
	return syntaxAttributes[local]&^attrReifier != 0 || local == "RDF" ||
		local == "aboutEach" || local == "aboutEachPrefix" || local == "bagID"
}

// attributes is what a start tag says.
type attributes struct {
	has        syntaxAttribute
	id         rdf.Term
	node       rdf.Term // from rdf:about, rdf:resource or rdf:nodeID
	reifier    rdf.Term // from rdf:annotation or rdf:annotationNodeID
	datatype   rdf.Term
	parseType  string
	properties []property
}

type property struct{ predicate, object rdf.Term }

func (p *xmlParser) attributes(e *element, allowed syntaxAttribute) (a attributes, _ error) {
	for _, attr := range e.Attr {
		name, err := p.attributeName(e, attr.Name)
		local, inRDF := strings.CutPrefix(string(name), rdf.NamespaceRDF)
		switch which := syntaxAttributes[local]; {
		case err != nil || name == "":
		case inRDF && which&allowed&^a.has != 0:
			err = p.syntaxAttribute(e, &a, which, attr.Value)
		case inRDF && (which != 0 || reserved(local) || local == "li" || local == "Description"):
			err = faultf(e.at, "the attribute rdf:%s is not allowed here", local)
		case inRDF && local == "version", name == namespaceITS+"dir", name == namespaceITS+"version": // the scanner's
		default:
			err = p.propertyAttribute(e, &a, name, attr.Value)
		}
		if err != nil {
			return a, err
		}
	}
	return a, nil
}

// attributeName returns "" for an attribute that means nothing in RDF.
func (p *xmlParser) attributeName(e *element, name xml.Name) (rdf.Term, error) {
	switch written := qualified(name); {
	case len(written) >= 3 && strings.EqualFold(written[:3], "xml"):
		return "", nil
	case name.Space != "":
		return p.expand(e, name)
	case syntaxAttributes[written]&^attrReifier != 0 || written == "type": // as the first version of the syntax wrote them
		return rdf.Term(rdf.NamespaceRDF + written), nil
	default:
		return "", p.tolerate(e.at, warnAttribute, written)
	}
}

func (p *xmlParser) syntaxAttribute(e *element, a *attributes, which syntaxAttribute, value string) (err error) {
	a.has |= which
	switch which {
	case attrID:
		a.id, err = p.newID(e, value)
	case attrNodeID:
		a.node, err = p.labelled(value), p.checkName(e, value)
	case attrAnnotation:
		a.reifier, err = p.iri(e.at, e.base, value)
	case attrAnnotationNodeID:
		a.reifier, err = p.labelled(value), p.checkName(e, value)
	case attrDatatype:
		a.datatype, err = p.iri(e.at, e.base, value)
	case attrParseType:
		a.parseType = value
	default:
		a.node, err = p.iri(e.at, e.base, value)
	}
	return err
}

func (p *xmlParser) propertyAttribute(e *element, a *attributes, predicate rdf.Term, value string) (err error) {
	var object rdf.Term
	if predicate == rdf.Type {
		object, err = p.iri(e.at, e.base, value)
	} else {
		object, err = p.text(e, value)
	}
	a.properties = append(a.properties, property{predicate, object})
	return err
}

func (p *xmlParser) newID(e *element, name string) (rdf.Term, error) {
	if err := p.checkName(e, name); err != nil {
		return "", err
	}
	id, err := p.iri(e.at, e.base, "#"+name)
	if err != nil {
		return "", err
	}
	if p.ids[id] {
		return id, p.tolerate(e.at, warnRepeatedID, name)
	}
	p.ids[id] = true
	return id, nil
}

// checkName checks that an identifier is an XML name without a colon.
func (p *xmlParser) checkName(e *element, name string) error {
	if name == "" {
		return faultf(e.at, "rdf:ID and rdf:nodeID cannot be empty")
	}
	for i, r := range name {
		if !rdf.IsNameStart(r) && r != '_' && (i == 0 || !rdf.IsNameChar(r) && r != '.') {
			return p.tolerate(e.at, warnName, name)
		}
	}
	return nil
}
