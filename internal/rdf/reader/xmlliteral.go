package reader

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strings"
)

var (
	canonicalText      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#xD;")
	canonicalAttribute = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#x9;", "\n", "&#xA;", "\r", "&#xD;")
)

// An xmlLiteral writes the content of a parseType="Literal" element as exclusive canonical XML with
// comments: each element declares just the namespaces that it uses and no ancestor in the literal has.
type xmlLiteral struct {
	*xmlScanner
	out      strings.Builder
	rendered map[string]string
}

func (s *xmlScanner) literalContent() (string, error) {
	l := xmlLiteral{xmlScanner: s, rendered: map[string]string{"xml": namespaceXML}}
	err := l.content()
	return l.out.String(), err
}

func (l *xmlLiteral) content() error {
	for l.out.Len() <= maxTerm {
		token, err := l.next()
		if err != nil {
			return err
		}
		switch t := token.(type) {
		case xml.EndElement:
			return nil
		case xml.CharData:
			l.out.WriteString(canonicalText.Replace(string(t)))
		case xml.Comment:
			l.out.WriteString("<!--" + string(t) + "-->")
		case xml.ProcInst:
			l.out.WriteString("<?" + strings.TrimSuffix(t.Target+" "+string(t.Inst), " ") + "?>")
		case *element:
			if err := l.element(t); err != nil {
				return err
			}
		}
	}
	return l.located(l.start, tooLong)
}

func (l *xmlLiteral) element(e *element) error {
	attributes := slices.DeleteFunc(e.Attr, func(a xml.Attr) bool {
		_, declares := declaredPrefix(a.Name)
		return declares
	})
	slices.SortFunc(attributes, func(a, b xml.Attr) int {
		return cmp.Or(cmp.Compare(l.namespaceOf(a), l.namespaceOf(b)), cmp.Compare(a.Name.Local, b.Name.Local))
	})
	l.out.WriteString("<" + qualified(e.Name))
	shadowed := l.declareUsed(e.Name, attributes)
	for _, a := range attributes {
		l.attribute(qualified(a.Name), a.Value)
	}
	l.out.WriteString(">")
	err := l.content()
	l.out.WriteString("</" + qualified(e.Name) + ">")
	for _, b := range shadowed {
		l.rendered[b.prefix] = b.namespace
	}
	return err
}

func (l *xmlLiteral) namespaceOf(a xml.Attr) string {
	if a.Name.Space == "" {
		return ""
	}
	return l.namespaces[a.Name.Space]
}

func (l *xmlLiteral) declareUsed(name xml.Name, attributes []xml.Attr) (shadowed []binding) {
	used := []string{name.Space}
	for _, a := range attributes {
		if a.Name.Space != "" {
			used = append(used, a.Name.Space)
		}
	}
	slices.Sort(used)
	for _, prefix := range used {
		if namespace := l.namespaces[prefix]; namespace != l.rendered[prefix] {
			shadowed = append(shadowed, binding{prefix, l.rendered[prefix]})
			l.rendered[prefix] = namespace
			l.attribute(strings.TrimSuffix("xmlns:"+prefix, ":"), namespace)
		}
	}
	return shadowed
}

func (l *xmlLiteral) attribute(name, value string) {
	l.out.WriteString(" " + name + `="` + canonicalAttribute.Replace(value) + `"`)
}
