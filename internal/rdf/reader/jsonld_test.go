package reader

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var jsonldCases = []struct{ text, want string }{
	{object(`"@type": ["T", "U"]`), "a rdf:type T | a rdf:type U"},
	{object(`"b": [1, 2.5, 1e21, true, null]`), `a b "1"^^<xsd:integer> | a b "2.5E0"^^<xsd:double> | a b "1.0E21"^^<xsd:double> | a b "true"^^<xsd:boolean>`},
	{object(`"b": 12345678901234567891`), `a b "12345678901234567891"^^<xsd:integer>`},
	{object(`"b": {"@value": "c", "@language": "EN"}`), `a b "c"@en`},
	{object(`"b": {"@value": {"z": "<", "y": 1}, "@type": "@json"}`), `a b "{\"y\":1,\"z\":\"<\"}"^^<rdf:JSON>`},
	{object(`"b": {"@list": ["c"]}`), `_:#1 rdf:first "c" | _:#1 rdf:rest rdf:nil | a b _:#1`},
	{object(`"b": {"@id": "café"}`), "a b café"},
	{object(`"@reverse": {"b": {"@id": "c"}}`), "c b a"},
	{object(`"@graph": [{"@id": "s", "p": "o"}]`), `s p "o" a`},
	{object(`"@graph": [{"@id": "s", "p": "o"}], "b": "c"`), `a b "c" | s p "o" a`},
	{object(`"@included": [{"@id": "s", "p": "o"}]`), `s p "o"`},
	{`{` + vocab + `, "@graph": {"@id": "s", "p": "o"}}`, `s p "o"`},
	{`{"@context": {"note": null, "b": {"@id": "http://e/b", "@container": "@language"}}, "@id": "http://e/a", "note": 1, "b": {"fr": "c"}}`, `a b "c"@fr`},
	{`{"@context": {"T": {"@id": "http://e/T", "@context": {"b": "http://e/b"}}}, "@type": "T", "b": "c"}`, `_:#1 rdf:type T | _:#1 b "c"`},
	{`{"@context": "https://schema.org", "type": "Book", "id": "http://e/a", "license": "MIT", "name": "http://e/n", "sameAs": ["http://e/c"]}`,
		`a rdf:type schema:Book | a schema:license "MIT" | a schema:name "n" | a schema:sameAs c`},
	{`[{"@context": "http://schema.org/", "name": "x"}, {"@context": "http://schema.org/", "name": "y"}]`, `_:#1 schema:name "x" | _:#2 schema:name "y"`},
	{"[]", ""},
	{"{}", ""},
}

func TestJSONLD(t *testing.T) {
	for _, c := range jsonldCases {
		wantClean(t, "f.jsonld", c.text, Options{Strict: true}, c.want)
	}
}

func contextFile(t *testing.T, context string) string {
	path := filepath.Join(t.TempDir(), "context.jsonld")
	must(0, os.WriteFile(path, []byte(`{"@context": `+context+`}`), 0o600))
	return path
}

func using(context string) string {
	return `{"@context": "` + context + `", "@id": "http://e/a", "b": "c"}`
}

func TestContextsComeFromNamedFiles(t *testing.T) {
	terms := contextFile(t, `{"b": "http://e/b"}`)
	opts := Options{Base: "file:///data/f.jsonld", Contexts: map[string]string{
		"http://e/terms":     terms,
		"local.jsonld":       terms,
		"https://schema.org": terms,
		"http://e/outer":     contextFile(t, `["terms"]`),
		"http://e/loop":      contextFile(t, `"http://e/loop"`),
		"http://e/gone":      terms + ".gone",
	}}
	for _, context := range []string{"http://e/terms", "local.jsonld", "https://schema.org", "http://e/outer"} {
		wantClean(t, "f.jsonld", using(context), opts, `a b "c"`)
	}
	wantError(t, "f.jsonld", using("http://e/loop"), opts, "includes itself")
	wantError(t, "f.jsonld", using("http://e/gone"), opts, "cannot use "+terms+".gone")
}

func TestNoContextIsFetched(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("fetched %s", r.URL) }))
	defer server.Close()
	path := contextFile(t, `{"b": "http://e/b"}`)
	for _, url := range []string{server.URL + "/c", "file://" + path, path} {
		for _, text := range []string{using(url), `{"@context": {"@import": "` + url + `"}}`, object(`"b": {"@list": [` + using(url) + `]}`)} {
			wantError(t, "f.jsonld", text, Options{SkipBad: true}, url+"=FILE")
		}
	}
}

func TestCostlyContextsAreRefused(t *testing.T) {
	var chain, flat []string
	for i := range 5000 {
		chain = append(chain, fmt.Sprintf(`"t%d": "t%d:x/"`, i+1, i))
		flat = append(flat, fmt.Sprintf(`"t%d": "e:t"`, i))
	}
	wantError(t, "f.jsonld", `{"@context": {"t0": "http://e/", `+strings.Join(chain, ",")+`}}`, Options{}, tooLongNamespace)
	wantError(t, "f.jsonld", `{"@context": [`+strings.Repeat("{},", maxContexts)+`{}]}`, Options{}, "more than the limit")
	scoped := `"p": {"@id": "e:p", "@context": {}}`
	wantError(t, "f.jsonld", `{"@context": {`+strings.Join(flat, ",")+`, `+scoped+`}, "p": [`+strings.Repeat("{},", 20_000)+`{}]}`, Options{}, "too often")
}
