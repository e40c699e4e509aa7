package reader

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A contextLoader stands in for json-gold's loader, which would fetch URLs and open any file. It
// knows schema.org, and the files that the user has named.
type contextLoader struct {
	files         map[string]string
	loaded        map[string]map[string]any
	usedSchemaOrg bool
}

type contextError struct{ message string }

func (e *contextError) Error() string { return e.message }

func contextErrorf(format string, args ...any) error {
	return &contextError{harmless(fmt.Sprintf(format, args...))}
}

// LoadDocument implements ld.DocumentLoader.
func (l *contextLoader) LoadDocument(url string) (*ld.RemoteDocument, error) {
	content, err := l.load(url, nil)
	if err != nil {
		return nil, err
	}
	// json-gold writes into a context that it imports.
	return &ld.RemoteDocument{DocumentURL: url, Document: ld.CloneDocument(content)}, nil
}

// load returns a context that those in the chain refer to. It follows the references itself, as
// json-gold would recurse for ever on a cycle.
func (l *contextLoader) load(url string, chain []string) (map[string]any, error) {
	if content, ok := l.loaded[url]; ok {
		return content, nil
	}
	path, given := l.fileFor(url)
	switch {
	case slices.Contains(chain, url):
		return nil, contextErrorf("the JSON-LD context %s includes itself", url)
	case !given && isSchemaOrg(url):
		l.usedSchemaOrg = true
		return schemaOrgContext(), nil
	case !given:
		return nil, contextErrorf("the JSON-LD context %[1]s is not at hand, and keytrail fetches nothing; save it and give --context %[1]s=FILE", clip(url, 300))
	}
	content, err := readContext(path)
	if err != nil {
		return nil, contextErrorf("cannot use %s as the JSON-LD context %s: %v", path, url, err)
	}
	contexts := ld.Arrayify(content["@context"])
	for i, context := range contexts {
		if ref, ok := context.(string); ok {
			contexts[i] = rdf.Resolve(url, ref)
			if _, err := l.load(rdf.Resolve(url, ref), append(chain, url)); err != nil {
				return nil, err
			}
		}
	}
	if len(contexts) == 1 {
		content["@context"] = contexts[0]
	}
	l.loaded[url] = content
	return content, nil
}

// fileFor also matches a context that the user names as the document does, by a relative reference.
func (l *contextLoader) fileFor(url string) (path string, given bool) {
	for i := range len(url) {
		if i == 0 || url[i-1] == '/' && len(url)-i < 256 {
			for _, key := range [...]string{url[i:], "./" + url[i:]} {
				if path, given = l.files[key]; given {
					return path, true
				}
			}
		}
	}
	return "", false
}

func readContext(path string) (content map[string]any, _ error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(bytes.TrimPrefix(text, []byte(byteOrderMark)), &content); err != nil {
		return nil, err
	}
	if _, ok := content["@context"]; !ok {
		return nil, contextErrorf(`it has no "@context" key`)
	}
	return content, nil
}

const namespaceSchemaOrg = "http://schema.org/"

func isSchemaOrg(url string) bool {
	scheme, rest, _ := strings.Cut(url, "://")
	host, path, _ := strings.Cut(strings.TrimPrefix(rest, "www."), "/")
	return (scheme == "http" || scheme == "https") && host == "schema.org" &&
		(path == "" || path == "docs/jsonldcontext.json" || path == "docs/jsonldcontext.jsonld")
}

// schemaOrgContext gives every key its schema.org IRI, and so never goes out of date.
func schemaOrgContext() map[string]any {
	context := map[string]any{"@vocab": namespaceSchemaOrg, "id": "@id", "type": "@type"}
	for prefix, namespace := range rdf.WellKnownPrefixes() {
		context[prefix] = namespace
	}
	return map[string]any{"@context": context}
}

// schemaOrgLinks are the properties whose values are usually URLs.
var schemaOrgLinks = func() map[string]bool {
	links := map[string]bool{}
	for name := range strings.FieldsSeq(`
		acquireLicensePage additionalType archivedAt availability bookFormat codeRepository colleague
		contentUrl discussionUrl documentation downloadUrl embedUrl eventAttendanceMode eventStatus
		hasMap hasPart image installUrl isBasedOn isPartOf item itemCondition license logo
		mainEntityOfPage menu publishingPrinciples relatedLink replyToUrl sameAs screenshot
		sdLicense serviceUrl significantLink targetUrl termsOfService thumbnailUrl trackingUrl url usageInfo`) {
		links[namespaceSchemaOrg+name] = true
	}
	return links
}()

// asSchemaOrgLink turns the text of such a property into a node if it is a URL. Coercion by the
// context would also make a broken link of "license": "MIT".
func asSchemaOrgLink(property string, value any) any {
	members, _ := value.(map[string]any)
	text, _ := members["@value"].(string)
	if schemaOrgLinks[property] && members["@type"] == nil && rdf.IsAbsolute(text) && !strings.ContainsFunc(text, forbiddenInIRI) {
		return map[string]any{"@id": text}
	}
	return value
}
