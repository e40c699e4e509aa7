package reader

import (
	"bytes"
	"encoding/xml"
	"errors"
	"regexp"
	"slices"

	"github.com/keytrail/keytrail/internal/rdf"
)

const anHTMLPage = "an HTML page, perhaps an error page saved in place of a download"

var htmlMark = regexp.MustCompile(`^(?is:(?:<\?[^>]*>|<!--.*?-->|\s)*<(?:!doctype\s+html|(?:html|head|body|h1)[\s>]))`)

// parseXML reads RDF/XML or OWL/XML, or says what other XML the document is.
func (d *document) parseXML() error {
	head := d.ahead(sniffed)
	if htmlMark.Match(head) {
		return d.refuse(anHTMLPage)
	}
	if d.opts.Format != 0 && d.opts.Format != RDFXML {
		return d.refuse("XML, not " + d.opts.Format.String())
	}
	mentionsRDF := bytes.Contains(head, []byte(rdf.NamespaceRDF)) || bytes.Contains(head, []byte("rdf:RDF"))
	p := xmlParser{newXMLScanner(d), map[rdf.Term]bool{}}
	root, err := p.child()
	switch {
	case errors.As(err, new(*fault)) && !mentionsRDF && claimedFormat(d.name) == 0 && d.opts.Format == 0:
		return d.refuse("markup that is not RDF/XML")
	case err != nil:
		return err
	case root == nil:
		return d.refuse("XML with no element")
	}
	if p.isOntology(root) {
		d.report.Format = OWLXML
		return parseOWL(&p, root)
	}
	if what := p.foreignRoot(root); what != "" {
		return d.refuse(what)
	}
	d.report.Format = RDFXML
	return p.roots(root)
}

// usesRDF reports whether an element or one of its attributes is in the RDF namespace.
func (p *xmlParser) usesRDF(e *element) bool {
	inRDF := func(name xml.Name) bool {
		return p.namespaces[name.Space] == rdf.NamespaceRDF || name.Space == "rdf"
	}
	return inRDF(e.Name) || slices.ContainsFunc(e.Attr, func(a xml.Attr) bool { return a.Name.Space != "" && inRDF(a.Name) })
}

// isOntology reports whether the root is that of OWL/XML. Without its namespace that takes another sign.
func (p *xmlParser) isOntology(root *element) bool {
	namespace := p.namespaces[root.Name.Space]
	_, named := root.attribute("ontologyIRI")
	return root.Name.Local == "Ontology" && !p.usesRDF(root) &&
		(namespace == rdf.NamespaceOWL || namespace == "" && (named || claimedFormat(p.name) == RDFXML))
}

// foreignRoot names the document if its root element shows that it is not RDF/XML. Nearly any XML
// could be parsed as a node element, so that takes a sign of RDF.
func (p *xmlParser) foreignRoot(root *element) string {
	switch namespace := p.namespaces[root.Name.Space]; {
	case p.usesRDF(root):
		return ""
	case root.Name.Local == "Ontology" && namespace == namespaceOWL2XML:
		return "a draft of OWL/XML from before OWL 2; open it in an editor and save it again"
	case root.Name.Local == "html":
		return anHTMLPage
	case root.Name.Local == "TriX":
		return "TriX; convert it to TriG or N-Quads"
	case namespace != "" && root.Name.Local != "feed" && (p.opts.Format == RDFXML || claimedFormat(p.name) == RDFXML):
		return ""
	}
	return "XML whose root is <" + clip(qualified(root.Name), 60) + ">, not RDF/XML"
}

const namespaceOWL2XML = "http://www.w3.org/2006/12/owl2-xml#"

// roots reads the root element, and checks that nothing follows it.
func (p *xmlParser) roots(root *element) error {
	for _, a := range root.Attr {
		if prefix, ok := declaredPrefix(a.Name); ok && rdf.IsAbsolute(a.Value) {
			p.document.declare(prefix, a.Value)
		}
	}
	name, err := p.expand(root, root.Name)
	switch {
	case err != nil:
		return err
	case name == rdf.NamespaceRDF+"RDF":
		err = p.statements(p.topNode)
	default:
		err = p.topNode(root)
	}
	if err != nil {
		return err
	}
	return p.end()
}

func (p *xmlParser) end() error {
	return p.statements(func(e *element) error { return faultf(e.at, "bad XML: a second root element") })
}
