package words

import (
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/html"

	"github.com/keytrail/keytrail/internal/rdf"
)

// Text returns what can be searched in a term: a literal's text without any markup that its datatype
// declares, or the name at the end of an IRI.
func Text(term rdf.Term) string {
	switch term.Kind() {
	case rdf.KindLiteral:
		if isMarkup(term) {
			return withoutMarkup(term.Value())
		}
		return term.Value()
	case rdf.KindIRI:
		return tail(string(term))
	}
	return ""
}

func tail(iri string) string {
	name := strings.TrimRight(iri, "/#")
	cut := strings.LastIndexAny(name, "/#")
	if cut < 0 {
		cut = strings.LastIndexByte(name, ':')
	}
	return unescaped(name[cut+1:])
}

func unescaped(s string) string {
	if decoded, err := url.PathUnescape(s); err == nil && utf8.ValidString(decoded) {
		return decoded
	}
	return s
}

func isMarkup(literal rdf.Term) bool {
	return strings.HasSuffix(string(literal), `"^^<`+rdf.NamespaceRDF+"HTML>") ||
		strings.HasSuffix(string(literal), `"^^<`+rdf.NamespaceRDF+"XMLLiteral>")
}

// withoutMarkup returns what a browser shows of some HTML, on one line.
func withoutMarkup(markup string) string {
	var text strings.Builder
	tokens, hidden := html.NewTokenizer(strings.NewReader(markup)), false
	tokens.AllowCDATA(true)
	for {
		switch kind := tokens.Next(); kind {
		case html.ErrorToken:
			return strings.Join(strings.Fields(text.String()), " ")
		case html.TextToken:
			if !hidden {
				text.Write(tokens.Text())
			}
		case html.StartTagToken, html.EndTagToken, html.SelfClosingTagToken:
			name, _ := tokens.TagName()
			if hidden = kind == html.StartTagToken && (string(name) == "script" || string(name) == "style"); !hidden {
				tokens.NextIsNotRawText()
			}
			if !isInline(string(name)) {
				text.WriteByte(' ')
			}
		}
	}
}

// isInline reports whether a tag may stand inside a word, as in H<sub>2</sub>O.
func isInline(tag string) bool {
	switch tag {
	case "a", "abbr", "b", "bdi", "bdo", "big", "cite", "code", "data", "del", "dfn", "em", "font", "i", "ins", "kbd", "mark",
		"s", "samp", "small", "span", "strike", "strong", "sub", "sup", "time", "tt", "u", "var", "wbr":
		return true
	}
	return false
}

// maxDOI is the most bytes of a text that is taken for a DOI.
const maxDOI = 256

// DOI returns the Digital Object Identifier that a text is, or "". The text may be bare, begin with
// "doi:", or be a link to the resolver. The result is bare and, as DOIs know no case, in lower case.
func DOI(text string) string {
	at := strings.Index(text[:min(len(text), len("https://www.dx.doi.org/10."))], "10.")
	if at < 0 || len(text) > maxDOI {
		return ""
	}
	doi := text[at:]
	switch before := strings.ToLower(text[:at]); strings.TrimPrefix(strings.TrimPrefix(before, "http://"), "https://") {
	case "", "doi:", "doi: ", "urn:doi:":
	case "doi.org/", "dx.doi.org/", "www.doi.org/", "info:doi/":
		doi = unescaped(doi)
	default:
		return ""
	}
	registrant, suffix, _ := strings.Cut(doi[len("10."):], "/")
	if len(registrant) < 4 || strings.Trim(registrant, "0123456789.") != "" || suffix == "" || strings.ContainsFunc(suffix, unicode.IsSpace) {
		return ""
	}
	return strings.ToLower(doi)
}

// Shorten returns a text of up to limit bytes as it is, and of a longer one the words that fit and "…".
func Shorten(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	text = strings.ToValidUTF8(text[:limit], "")
	if space := strings.LastIndexByte(text, ' '); space > limit/2 {
		text = text[:space]
	}
	return text + "…"
}
