package reader

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

const (
	namespaceXML = "http://www.w3.org/XML/1998/namespace"
	namespaceITS = "http://www.w3.org/2005/11/its"
)

// An xmlScanner reads XML tokens and keeps the stack of open elements. It uses raw tokens, as XML
// literals need the prefixes that were written.
type xmlScanner struct {
	xmlFeed
	decoder    *xml.Decoder
	open       []*element
	namespaces map[string]string
	unread     xml.Token // an end tag that closes more than one element
	rooted     bool      // the root element has begun
}

// An element has its names as written: Space is the prefix.
type element struct {
	xml.StartElement
	at         int64
	base, lang string
	direction  string    // from its:dir
	versioned  bool      // rdf:version allows what RDF 1.2 adds
	shadowed   []binding // to restore at the end tag
	hasChild   bool
}

// attribute returns the value of the attribute that has this name and no prefix.
func (e *element) attribute(name string) (string, bool) {
	for _, a := range e.Attr {
		if a.Name == (xml.Name{Local: name}) {
			return a.Value, true
		}
	}
	return "", false
}

type binding struct{ prefix, namespace string }

func newXMLScanner(d *document) *xmlScanner {
	s := &xmlScanner{xmlFeed: xmlFeed{document: d}, namespaces: map[string]string{"xml": namespaceXML}}
	s.expanded = map[string]string{}
	// The declaration has been acted on, and encoding/xml would refuse most that it can say.
	if head := d.ahead(sniffed); bytes.HasPrefix(head, []byte("<?xml")) {
		if end := bytes.Index(head, []byte("?>")); end >= 0 {
			d.pos += end + len("?>")
		}
	}
	s.restart()
	return s
}

func (s *xmlScanner) restart() {
	s.decoder, s.last = xml.NewDecoder(&s.xmlFeed), 0
	s.decoder.Entity = s.expanded
}

// next returns an *element for a start tag, the decoder's own token for anything else, and nil at
// the end of the text.
func (s *xmlScanner) next() (xml.Token, error) {
	token, err := s.raw()
	if err != nil {
		return nil, err
	}
	switch t := token.(type) {
	case nil:
		if n := len(s.open); n > 0 {
			name := qualified(s.open[n-1].Name)
			s.open = nil
			return nil, faultf(s.here(), "the file ends before </%s>; is it cut short?", name)
		}
	case xml.StartElement:
		return s.push(t)
	case xml.EndElement:
		return t, s.pop(t)
	case xml.Directive:
		if !s.rooted && bytes.HasPrefix(t, []byte("DOCTYPE")) {
			s.entities.declare(t)
			if attributeDefault.Match(t) {
				s.note(s.start, warnDefaults, "")
			}
		}
	}
	return token, nil
}

func (s *xmlScanner) raw() (xml.Token, error) {
	if token := s.unread; token != nil {
		s.unread = nil
		return token, nil
	}
	s.beginToken()
	token, err := s.decoder.RawToken()
	if err == nil || errors.Is(err, io.EOF) {
		return token, nil
	}
	if limit := new(SyntaxError); errors.As(err, &limit) {
		return nil, limit
	}
	message := strings.TrimPrefix(err.Error(), "xml: ")
	if syntax := new(xml.SyntaxError); errors.As(err, &syntax) {
		message = syntax.Msg
	}
	at := max(s.start, s.here()-1)
	if s.badEntity != nil && strings.Contains(message, "entity") {
		at, message = s.reference, s.badEntity.Error()
	}
	s.resync()
	return nil, faultf(at, "bad XML: %s", clip(message, 200))
}

// resync moves past a token that is not well-formed to the next tag. A broken start tag still opens
// an element, or its children would be taken for its parent's.
func (s *xmlScanner) resync() {
	if s.last == '<' && s.here()-1 > s.start {
		s.pos--
	}
	for s.peek(0) != '<' && s.peek(0) != eof {
		s.pos++
	}
	tag := bytes.TrimSpace(s.buf[s.index(s.start):s.pos])
	switch {
	case !s.inTag || bytes.HasSuffix(tag, []byte("/>")):
	case bytes.HasPrefix(tag, []byte("</")):
		if len(s.open) > 0 {
			s.closeTop()
		}
	case len(tag) > 1 && isLetter(int(tag[1])) && len(s.open) < maxDepth:
		name := string(tag[1 : 1+bytes.IndexAny(append(tag[1:len(tag):len(tag)], ' '), " \t\r\n>")])
		s.open = append(s.open, &element{StartElement: xml.StartElement{Name: splitName(name)}})
	}
	s.restart()
}

func splitName(name string) xml.Name {
	if prefix, local, ok := strings.Cut(name, ":"); ok {
		return xml.Name{Space: prefix, Local: local}
	}
	return xml.Name{Local: name}
}

func qualified(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}

// declaredPrefix returns the prefix that an attribute binds, if it is a namespace declaration.
func declaredPrefix(name xml.Name) (prefix string, ok bool) {
	if name.Space == "xmlns" {
		return name.Local, true
	}
	return "", name == xml.Name{Local: "xmlns"}
}

func (s *xmlScanner) push(tag xml.StartElement) (*element, error) {
	if len(s.open) >= maxDepth {
		return nil, s.located(s.start, tooDeep)
	}
	e := &element{StartElement: tag, at: s.start, base: s.base}
	if n := len(s.open); n > 0 {
		parent := s.open[n-1]
		e.base, e.lang, parent.hasChild = parent.base, parent.lang, true
		e.direction, e.versioned = parent.direction, parent.versioned
	}
	s.open, s.rooted = append(s.open, e), true
	for _, a := range tag.Attr {
		var err error
		if prefix, ok := declaredPrefix(a.Name); ok {
			e.shadowed = append(e.shadowed, binding{prefix, s.namespaces[prefix]})
			s.namespaces[prefix], err = a.Value, checkNamespace(e.at, a.Value)
		} else if a.Name == (xml.Name{Space: "xml", Local: "lang"}) {
			e.lang, err = a.Value, checkNamespace(e.at, a.Value)
		} else if a.Name == (xml.Name{Space: "xml", Local: "base"}) {
			var base rdf.Term
			if base, err = s.iri(e.at, e.base, a.Value); err == nil {
				e.base, err = string(base), checkNamespace(e.at, string(base))
			}
		}
		if err != nil {
			return nil, err
		}
	}
	for _, a := range tag.Attr { // now that the tag's own prefixes are known
		switch {
		case a.Name.Space == "":
		case a.Name.Local == "dir" && s.namespaces[a.Name.Space] == namespaceITS:
			e.direction = a.Value
		case a.Name.Local == "version" && s.namespaces[a.Name.Space] == rdf.NamespaceRDF:
			e.versioned = a.Value != "1.1"
		}
	}
	return e, nil
}

// pop closes the innermost element. If the tag names another, it guesses what was meant, so that
// SkipBad can go on: an end tag is missing, misspelt, or stray.
func (s *xmlScanner) pop(tag xml.EndElement) error {
	if len(s.open) == 0 {
		return faultf(s.start, "bad XML: </%s> closes no element", qualified(tag.Name))
	}
	top := s.open[len(s.open)-1]
	if top.Name == tag.Name {
		s.closeTop()
		return nil
	}
	for _, outer := range s.open {
		if outer.Name == tag.Name {
			s.unread = tag
		}
	}
	if s.unread != nil || !top.hasChild {
		s.closeTop()
	}
	return faultf(s.start, "bad XML: <%s> is closed by </%s>", qualified(top.Name), qualified(tag.Name))
}

func (s *xmlScanner) closeTop() {
	top := s.open[len(s.open)-1]
	s.open = s.open[:len(s.open)-1]
	for _, b := range top.shadowed {
		s.namespaces[b.prefix] = b.namespace
	}
}

// skipTo reads on, past any fault, until only that many elements are open.
func (s *xmlScanner) skipTo(depth int) error {
	s.skipping = true
	defer func() { s.skipping = false }()
	for len(s.open) > depth {
		if _, err := s.next(); err != nil && !errors.As(err, new(*fault)) {
			return err
		}
	}
	return nil
}

// expand returns the IRI that a name stands for.
func (s *xmlScanner) expand(e *element, name xml.Name) (rdf.Term, error) {
	namespace := s.namespaces[name.Space]
	if namespace == "" {
		var known bool
		switch namespace, known = rdf.WellKnownPrefix(name.Space); {
		case name.Space == "":
			return "", faultf(e.at, "<%s> is in no namespace, so it names no IRI", name.Local)
		case !known:
			return "", faultf(e.at, "the prefix %s is not declared; add an xmlns attribute for it", quote(name.Space+":"))
		}
		if err := s.tolerate(e.at, warnPrefix, name.Space+":"); err != nil {
			return "", err
		}
	}
	return s.iri(e.at, e.base, namespace+name.Local)
}
