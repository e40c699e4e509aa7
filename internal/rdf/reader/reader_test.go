package reader

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/keytrail/keytrail/internal/rdf"
)

const (
	ex       = "http://e/"
	prefix   = "@prefix : <http://e/> .\n"
	abc      = "<http://e/a> <http://e/b> <http://e/c> .\n"
	xmlOpen  = `<rdf:RDF xmlns:rdf="` + rdf.NamespaceRDF + `" xmlns="http://e/">` + "\n"
	xmlClose = "</rdf:RDF>\n"
	vocab    = `"@context": {"@vocab": "http://e/", "@base": "http://e/"}`
)

// about returns an RDF/XML document with these properties of <a>, on its third line.
func about(properties string) string {
	return xmlOpen + "<rdf:Description rdf:about=\"http://e/a\">\n" + properties + "\n</rdf:Description>\n" + xmlClose
}

// object returns a JSON-LD document with these members of <a>.
func object(members string) string { return `{` + vocab + `, "@id": "a", ` + members + `}` }

var shorten = strings.NewReplacer(ex, "", rdf.NamespaceRDF, "rdf:", rdf.NamespaceXSD, "xsd:", namespaceSchemaOrg, "schema:")

// spell writes statements as the tables do: "a b c | a b d g".
func spell(quads []rdf.Quad) string {
	var lines []string
	for _, q := range quads {
		lines = append(lines, strings.TrimSpace(fmt.Sprint(q.S, " ", q.P, " ", q.O, " ", q.G)))
	}
	return shorten.Replace(strings.Join(lines, " | "))
}

func readFrom(r io.Reader, name string, opts Options) (quads []rdf.Quad, report Report, err error) {
	report, err = Read(context.Background(), r, name, opts, func(q rdf.Quad) error {
		quads = append(quads, q)
		return nil
	})
	return quads, report, err
}

// read also checks that the result is the same when the text arrives a byte at a time.
func read(t *testing.T, name, text string, opts Options) (string, Report, error) {
	t.Helper()
	quads, report, err := readFrom(strings.NewReader(text), name, opts)
	if len(text) < 1<<20 {
		slow, _, slowErr := readFrom(iotest.OneByteReader(strings.NewReader(text)), name, opts)
		if (err == nil) != (slowErr == nil) || err == nil && !slices.Equal(quads, slow) {
			t.Errorf("at once: %s, %v\nbyte by byte: %s, %v", spell(quads), err, spell(slow), slowErr)
		}
	}
	return spell(quads), report, err
}

func kinds(report Report) (all []string) {
	for _, w := range report.Warnings {
		all = append(all, w.Kind)
	}
	return all
}

// wantClean checks a reading that has nothing to warn of.
func wantClean(t *testing.T, name, text string, opts Options, want string) Report {
	t.Helper()
	got, report, err := read(t, name, text, opts)
	if err != nil || got != want || len(report.Warnings) > 0 {
		t.Errorf("%s: %.300q\ngot  %.300s\nwant %.300s\nwarnings %v, error %v", name, text, got, want, report.Warnings, err)
	}
	return report
}

// wantError checks for a real error, not one that a scan of a folder would pass over.
func wantError(t *testing.T, name, text string, opts Options, want string) {
	t.Helper()
	if _, _, err := read(t, name, text, opts); err == nil || errors.Is(err, ErrNotRDF) || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: %.200q\ngot  %v\nwant %s", name, text, err, want)
	}
}

var lenientCases = []struct{ name, text, want, kind string }{
	{"f.nt", "<http://e/a b> <http://e/b> <http://e/c> .", "a b b c", warnIRI},
	{"f.nt", "<http://e/a\tb> <http://e/b> <http://e/c> .", "a\tb b c", warnIRI},
	{"f.nt", `<http://e/a\u0000> <http://e/b> <http://e/c> .`, "a%00 b c", warnIRI},
	{"f.nt", "<http://e/\uFFFD> <http://e/b> <http://e/c> .", "\uFFFD b c", warnIRI},
	{"f.nt", `<http://e/"{x}"> <http://e/b> <http://e/c> .`, `"{x}" b c`, warnIRI},
	{"f.nt", `<a> <http://e/b> <http://e/c> .`, "a b c", warnRelative},
	{"f.nt", `<http://e/a> <http://e/b> "\uD83D\uDE00" .`, `a b "😀"`, warnSurrogate},
	{"f.nt", `<http://e/a> <http://e/b> "\uD83Dx" .`, "a b \"\uFFFDx\"", warnSurrogate},
	{"f.nt", "<http://e/a> <http://e/b> \"caf\xE9 \x80\" .", `a b "café €"`, warnEncoding},
	{"f.nt", prefix + ":a :b\n :c .", "a b c", warnSyntax},
	{"f.nt", "<http://e/a> <http://e/b> <http://e/c> <http://e/g> .", "a b c g", warnSyntax},
	{"f.ttl", prefix + ":g { :a :b :c }", "a b c g", warnSyntax},
	{"f.ttl", prefix + "\u00A0:a\u00A0:b\u202F'c'@en\u00A0.", `a b "c"@en`, warnSpace},
	{"f", "@prefix\u00A0:\u00A0<http://e/> . :a :b 'c\u00A0d' .", "a b \"c\u00A0d\"", warnSpace},
	{"f.ttl", prefix + ":a :b :1990–91.", "a b 1990–91", warnName},
	{"f.ttl", prefix + ":a :b :-c .", "a b -c", warnName},
	{"f.ttl", prefix + ":a :b :c/d&e .", "a b c/d&e", warnName},
	{"f.ttl", prefix + ":a :b :100% .", "a b 100%", warnName},
	{"f.ttl", prefix + ":a :b :caf\uFFFD .", "a b caf\uFFFD", warnIRI},
	{"f.ttl", prefix + `:a :b "c"@en_US .`, `a b "c"@en_us`, warnLanguage},
	{"f.ttl", prefix + `:a :b "c"@portuguese .`, `a b "c"@portuguese`, warnLanguage},
	{"f.ttl", prefix + `:a :b "x"^^<` + string(rdf.XSDInteger) + `> .`, `a b "x"^^<xsd:integer>`, warnIllTyped},
	{"f.ttl", prefix + `:a rdf:value "1"^^xsd:int .`, `a rdf:value "1"^^<xsd:int>`, warnPrefix},
	{"f.rdf", about(`<b rdf:resource="c d"/>`), "a b c d", warnIRI},
	{"f.rdf", about(`<b xml:lang='en "x'>c</b>`), `a b "c"@en--x`, warnLanguage},
	{"f.rdf", about(`<schema:name>c</schema:name>`), `a schema:name "c"`, warnPrefix},
	{"f.rdf", about(`<b rdf:nodeID="#1"/>`), "a b _:%231", warnName},
	{"f.rdf", about(`<b class="x">c</b>`), `a b "c"`, warnAttribute},
	{"f.rdf", about("<b>\xE9</b>"), `a b "é"`, warnEncoding},
	{"f.rdf", xmlOpen + `<T rdf:ID="a"/><T rdf:ID="a"/>` + xmlClose, "#a rdf:type T | #a rdf:type T", warnRepeatedID},
	{"f.jsonld", `{"@id": "a", "name": "x", "http://e/b": {"@id": "c"}}`, "a b c", warnUnmapped},
	{"f.jsonld", `{"@id": "a", "http://e/b": {"@set": [{"@id": "c", "name": "x"}]}}`, "a b c", warnUnmapped},
	{"f.jsonld", object(`"b": "x", "b": "c"`), `a b "c"`, warnRepeatedKey},
	{"f.jsonld", object(`"b": "\ud83d"`), "a b \"\uFFFD\"", warnSurrogate},
	{"f.jsonld", object(`"b": {"@id": "http://e/c d"}`), "a b c d", warnIRI},
	{"f.jsonld", `["stray", ` + object(`"b": "c"`) + `]`, `a b "c"`, warnNoStatement},
}

func TestLenientReadingWarnsAndStrictRefuses(t *testing.T) {
	for _, c := range lenientCases {
		got, report, err := read(t, c.name, c.text, Options{Base: ex})
		if err != nil || got != c.want || !slices.Equal(kinds(report), []string{c.kind}) || report.Warnings[0].Line == 0 {
			t.Errorf("%q\ngot  %s, %v, %v\nwant %s, %s", c.text, got, report.Warnings, err, c.want, c.kind)
		}
		wantError(t, c.name, c.text, Options{Base: ex, Strict: true}, c.name+":")
	}
}

func TestWarningsOfOneKindAreSummed(t *testing.T) {
	_, report, _ := read(t, "f.nt", abc+strings.Repeat("<http://e/a> <http://e/b> <http://e/c d> .\n", 5000), Options{})
	want := `f.nt:2:27: "http://e/c d"`
	if w := report.Warnings; len(w) != 1 || w[0].Kind != warnIRI || w[0].Count != 5000 || w[0].First() != want {
		t.Errorf("got %v, want %s", report.Warnings, want)
	}
}

var errorCases = []struct{ name, text, want string }{
	{"f.nt", abc + "<http://e/a> <http://e/b> <http://e/c>\n" + abc, "f.nt:2:39: the line ends before"},
	{"f.nt", abc + "<http://e/a> <http://e/b> <http://e/c> <http://e/d> .\n" + abc, `f.nt:2:40: expected "."`},
	{"f.nt", "<http://e/a <http://e/b> <http://e/c> .", "f.nt:1:1: this IRI is not closed"},
	{"f.nt", `<http://e/a> <http://e/b> "C:\dir" .`, "f.nt:1:30: bad escape"},
	{"f.nq", "<http://e/a>\n" + abc, "f.nq:1:13: the line ends before"},
	{"f.ttl", prefix + ":é :b \"open .\n", "f.ttl:2:7: this literal is not closed"},
	{"f.ttl", prefix + ":a :b '''open .\n", "f.ttl:2:7: this long literal is never closed"},
	{"f.ttl", prefix + ":a :b :c :d .", `f.ttl:2:10: expected ".", ";" or ",", found ":d"`},
	{"f.ttl", prefix + ":a :b :c\n\n", `f.ttl:2:9: expected ".", ";" or ",", found the end`},
	{"f.ttl", prefix + "\r\n\r:a :b my:c .", `f.ttl:4:7: the prefix "my:" is not declared`},
	{"f.ttl", prefix + ":a :b http://e/c .", "needs angle brackets"},
	{"f.ttl", prefix + ":a \u200B:b :c .", `found "\u200b"`},
	{"f.ttl", "<a> <b> <c> .", "f.ttl:1:1: the relative IRI <a> has no base"},
	{"f.ttl", prefix + "<<( :a :b :c )>> :d :e .", "f.ttl:2:1: a triple term can only be an object"},
	{"f.ttl", prefix + ":a :b " + strings.Repeat("<<( :a :b ", 33), "triple terms nest deeper than the limit of 32"},
	{"f.ttl", prefix + strings.Repeat("<< ", 2001), "nesting is deeper than the limit"},
	{"f.ttl", prefix + ":a :b :c {| :d :e .", `expected "|}"`},
	{"f.ttl", prefix + "<< :a :b [ :c :d ] >> .", "a blank node has no properties here"},
	{"f.ttl", prefix + ":" + strings.Repeat("a", maxNamespace) + " :b 1 ~, 2 ~ .", "of a triple term is longer than the limit"},
	{"f.n3", prefix + ":a :says { :a :b :c } .", "N3 formulas"},
	{"f.trig", prefix + ":g { :a :b :c .", `expected "}"`},
	{"-", "a,b,c\n", "-:1:1: expected a subject"},
	{"f.rdf", about(`<b rdf:version="1.2" rdf:parseType="Triple"/>`), "f.rdf:3:1: a triple term must hold one triple"},
	{"f.rdf", about(`<b>R & D</b>`), `f.rdf:3:6: bad XML: a bare "&"`},
	{"f.rdf", about(`<b>&nbsp;</b>`), "the entity &nbsp; is not declared"},
	{"f.rdf", about(`<b>c</d>`), "f.rdf:3:5: bad XML: <b> is closed by </d>"},
	{"f.rdf", about(`<b>c <i>d</i></b>`), `f.rdf:3:6: markup in a literal`},
	{"f.rdf", about(`  text`), `f.rdf:3:3: expected an element, found the text "text"`},
	{"f.rdf", strings.TrimSuffix(about(`<b>c</b>`), xmlClose), "the file ends before </rdf:RDF>"},
	{"f.rdf", about("") + about(""), "a second root"},
	{"f.rdf", `<?xml version="1.0" encoding="klingon"?>` + about(""), `unknown encoding "klingon"`},
	{"f.jsonld", "{\n \"@id\": \"x\",\n}", `f.jsonld:2:12: bad JSON: a trailing comma stands before "}"`},
	{"f.jsonld", `{"a": 1 "b": 2}`, "is a comma missing?"},
	{"f.jsonld", `{"a": 1, b: 2}`, "a key needs double quotes"},
	{"f.jsonld", `{"a": 'b'}`, "plain double quotes"},
	{"f.jsonld", `{"a": None}`, "needs double quotes"},
	{"f.jsonld", `{"a" 1}`, "a colon is missing"},
	{"f.jsonld", `{"a": "C:\dir"}`, "bad escape"},
	{"f.jsonld", "{\"a\": \"b\n}", "a string holds a line break"},
	{"f.jsonld", `{"a": [1,`, "the text ends too soon"},
	{"f.jsonld", "{}\n{}", "f.jsonld:2:1: bad JSON: more follows"},
	{"f.jsonld", "[{},\n {\"@id\": 5}]", "f.jsonld:2:2: bad JSON-LD in this object: invalid @id"},
	{"f.jsonld", object(`"b": {"@list": [{"@id": 5}]}`), "invalid @id"},
	{"f.jsonld", `{"@context": {"@protected": 5}}`, "bad JSON-LD"},
	{"f.json", "// people\n" + object(`"b": 1`), "f.json:1:1: bad JSON: JSON has no comments"},
	{"f.jsonld", `{"@context": {"@base": "_:x/"}, "@id": "a", "e:b": 1}`, "has no base"},
	{"f.jsonld", "404", "an object or an array"},
}

func TestErrorsNameThePlaceAndTheCause(t *testing.T) {
	for _, c := range errorCases {
		wantError(t, c.name, c.text, Options{}, c.want)
	}
}

func TestErrorShowsTheLine(t *testing.T) {
	_, _, err := read(t, "f.ttl", prefix+":a\t:b \"\x1b[2J\" oops .\n", Options{})
	want := `f.ttl:2:14: expected ".", ";" or ",", found "oops"
    :a :b "␛[2J" oops .
                 ^`
	if err == nil || err.Error() != want {
		t.Errorf("got\n%v\nwant\n%s", err, want)
	}
}

func TestPlacesHoldFarIntoAFile(t *testing.T) {
	const lines, statements = 20_000, 30_000
	text := prefix + strings.Repeat(":é :b :c .\r\n", lines) + strings.Repeat(":é :b :c . ", statements) + "oops" + strings.Repeat(" .", 500)
	_, _, err := read(t, "f.ttl", text, Options{})
	var got *SyntaxError
	if !errors.As(err, &got) || got.Line != lines+2 || got.Column != 11*statements+1 {
		t.Fatalf("got %v", err)
	}
	if shown := []rune(got.Text); len(shown) > 2*shownWidth+1 || string(shown[got.Caret:][:4]) != "oops" {
		t.Errorf("the line shown is %q, with the mark at %d", got.Text, got.Caret)
	}
}

func TestGivenFormatIsTheOnlyOne(t *testing.T) {
	wantClean(t, "body", abc, Options{Format: NTriples}, "a b c")
	wantClean(t, "body", "", Options{Format: NTriples}, "")
	wantError(t, "body", prefix, Options{Format: NTriples}, "Turtle syntax, which N-Triples does not have")
	wantError(t, "body", about(""), Options{Format: Turtle}, "XML, not Turtle")
	if got := FormatOf("Text/Turtle; charset=utf-8"); got != Turtle || FormatOf("text/html") != 0 {
		t.Errorf("got %v", got)
	}
}

func TestBlankNodeLabels(t *testing.T) {
	wantClean(t, "f.ttl", prefix+"_:b1 :p [], _:1 .", Options{}, "_:b1 p _:#1 | _:b1 p _:1")
	wantClean(t, "f.rdf", about(`<p rdf:nodeID="b1"/><p rdf:parseType="Resource"/>`), Options{}, "a p _:b1 | a p _:#1")
	wantClean(t, "f.jsonld", object(`"p": [{"@id": "_:b1"}, {"@id": "_:#1"}, {}]`), Options{}, "a p _:b1 | a p _:%231 | a p _:#1")
}

func TestPrefixesAreReported(t *testing.T) {
	for name, text := range map[string]string{
		"f.ttl":    "PREFIX e: <http://e/>",
		"f.xml":    `<rdf:RDF xmlns:e="http://e/"/>`,
		"f.jsonld": `{"@context": {"e": "http://e/", "name": "e:name"}}`,
	} {
		if _, report, err := read(t, name, text, Options{}); err != nil || !maps.Equal(report.Prefixes, map[string]string{"e": ex}) {
			t.Errorf("%s: got %v, %v", name, report.Prefixes, err)
		}
	}
}

func TestRelativeIRIsResolveAgainstTheFileOrTheBase(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "mes données.TTL.gz")
	if err := os.WriteFile(path, []byte(gzipped("<#a> <b> <> .")), 0o600); err != nil {
		t.Fatal(err)
	}
	folder := (&url.URL{Scheme: "file", Path: filepath.ToSlash(dir)}).String()
	for base, want := range map[string]string{
		"":            fmt.Sprintf("%[1]s/mes%%20donn%%C3%%A9es.TTL#a %[1]s/b %[1]s/mes%%20donn%%C3%%A9es.TTL", folder),
		"http://e/x/": "x/#a x/b x/",
	} {
		var got []rdf.Quad
		_, err := ReadFile(t.Context(), path, Options{Base: base}, func(q rdf.Quad) error { got = append(got, q); return nil })
		if err != nil || spell(got) != want {
			t.Errorf("got %s, %v\nwant %s", spell(got), err, want)
		}
	}
	wantError(t, "f.ttl", abc, Options{Base: "x/"}, "not an absolute IRI")
}

func TestReadingStops(t *testing.T) {
	enough := errors.New("enough")
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, text := range twins {
		for _, opts := range []Options{{}, {SkipBad: true}} {
			if _, err := Read(t.Context(), strings.NewReader(text), "f", opts, func(rdf.Quad) error { return enough }); !errors.Is(err, enough) {
				t.Errorf("after an error from emit: %v", err)
			}
			if _, err := Read(cancelled, strings.NewReader(text), "f", opts, nil); !errors.Is(err, context.Canceled) {
				t.Errorf("after cancelling: %v", err)
			}
			broken := io.MultiReader(strings.NewReader(text+strings.Repeat("\n", 2*sniffed)), iotest.ErrReader(enough))
			if _, _, err := readFrom(broken, "f", opts); !errors.Is(err, enough) {
				t.Errorf("after a failure to read: %v", err)
			}
		}
	}
}
