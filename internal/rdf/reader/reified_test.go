package reader

import (
	"slices"
	"strings"
	"testing"
)

const abcTerm = "<<( <a> <b> <c> )>>"

var tripleTermCases = []struct{ name, text, want string }{
	{"f.ttl", prefix + ":a :b :c {| :d :e |} .", "a b c | _:#1 rdf:reifies " + abcTerm + " | _:#1 d e"},
	{"f.trig", prefix + ":g { :a :b :c ~ :r ~ }", "a b c g | r rdf:reifies " + abcTerm + " g | _:#1 rdf:reifies " + abcTerm + " g"},
	{"f", prefix + "<< :a :b :c >> :d 'e'@ar--rtl .", "_:#1 rdf:reifies " + abcTerm + ` | _:#1 d "e"@ar--rtl`},
	{"f.nq", "_:r <http://e/p> <<( _:s <http://e/b> \"c\" )>> <http://e/g> .", `_:r p <<( _:s <b> "c" )>> g`},
	{"f.rdf", about(`<b rdf:annotation="http://e/r" rdf:resource="http://e/c"/>`), "a b c | r rdf:reifies " + abcTerm},
	{"f.rdf", about(`<p rdf:version="1.2" rdf:parseType="Triple"><T rdf:nodeID="n"/></p>`), "a p <<( _:n <rdf:type> <T> )>>"},
	{"f.jsonld", object(`"b": {"@value": "c", "@language": "ar", "@direction": "rtl"}`), `a b "c"@ar--rtl`},
}

func TestTripleTermsAndDirection(t *testing.T) {
	for _, c := range tripleTermCases {
		wantClean(t, c.name, c.text, Options{Strict: true}, c.want)
	}
}

func TestLinesOfRDFStarShareTheirReifier(t *testing.T) {
	quoted := "<< " + strings.TrimSuffix(abc, ".\n") + ">> "
	text := quoted + "<http://e/p> _:x <http://e/g> .\n_:y <http://e/q> " + quoted + ".\n"
	quads, report, err := readFrom(strings.NewReader(text), "f.nq", Options{})
	want := "_:b p _:bb g | _:b rdf:reifies " + abcTerm + " g | _:bbb q _:b | _:b rdf:reifies " + abcTerm
	if got := spell(numbered(quads)); err != nil || got != want || !slices.Equal(kinds(report), []string{warnQuoted}) {
		t.Errorf("got  %s, %v, %v\nwant %s", got, report.Warnings, err, want)
	}
}

func TestSkipBadTakesAStatementWithItsAnnotations(t *testing.T) {
	got, report, err := read(t, "f.ttl", prefix+":x :y :z {|\n:d oops\n|} .\n<< :a :b :c ~ :r >> .", Options{SkipBad: true})
	if want := "r rdf:reifies " + abcTerm; err != nil || got != want || report.SkippedTotal != 1 {
		t.Errorf("got %s, %v, %v", got, report.Skipped, err)
	}
}

func TestRDFXMLWithoutAVersionWarnsOfWhatItLoses(t *testing.T) {
	got, report, err := read(t, "f.rdf", about(`<p rdf:parseType="Triple"><T/></p><b>c</b>`), Options{})
	if err != nil || got != `a b "c"` || !slices.Equal(kinds(report), []string{warnVersion}) {
		t.Errorf("got %s, %v, %v", got, report.Warnings, err)
	}
}
