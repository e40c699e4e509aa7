package reader

import (
	"slices"
	"strings"
	"testing"
)

const (
	before = ":s :p :1 .\n"
	after  = ":s :p :2 .\n"
)

var brokenTurtle = []string{
	":a :b :c, oops .",
	":a :b :c",
	":a :b",
	":a",
	"this is not Turtle",
	`:a :b "open .`,
	":a :b \"open ;\n   :c :d .",
	`:a :b "bad \q. :x :y :z ." .`,
	":a :b <http://e/open .",
	":a :b :c ;\n   :d my:e ;\n   :f \"g. h\", 1.5 .",
	":a :b [ :c :d ; oops ; :e [ :f :g ] ] .",
	":a :b [ :c :d .",
	":a :b (\n:c oops\n:d :e :f\n) .",
	":a oops '''\n:x :y :z .\n''' .",
	":a :b { :x :y :z . :u :v :w . } .",
	":a :b { .",
	"<< :a :b >> :d :e .",
	":a :b :c {| :d |} .",
	"@prefix broken .",
	"] .",
}

func wantSkipped(t *testing.T, name, text, want string, lines ...int) {
	t.Helper()
	got, report, err := read(t, name, text, Options{SkipBad: true})
	var skipped []int
	for _, e := range report.Skipped {
		skipped = append(skipped, e.Line)
	}
	if err != nil || got != want || report.SkippedTotal != max(1, len(lines)) || lines != nil && !slices.Equal(skipped, lines) {
		t.Errorf("%s: %q\ngot  %s, %v\nwant %s\nskipped %v", name, text, got, err, want, report.Skipped)
	}
}

func TestSkipBadDropsJustTheBrokenTurtleStatement(t *testing.T) {
	for _, broken := range brokenTurtle {
		wantSkipped(t, "f.ttl", prefix+before+broken+"\n"+after, "s p 1 | s p 2")
		wantSkipped(t, "f.ttl", prefix+before+broken, "s p 1")
		if !strings.HasPrefix(broken, "@") {
			wantSkipped(t, "f.trig", prefix+":g {\n"+before+broken+"\n"+after+"}\n"+before, "s p 1 g | s p 2 g | s p 1")
		}
	}
	wantSkipped(t, "f.ttl", prefix+":s :p :1 . :a oops . :s :p :2 .", "s p 1 | s p 2", 2)
	wantSkipped(t, "f.trig", prefix+":g { :s :p :1 . :a oops } :s :p :2 .", "s p 1 g | s p 2", 2)
	wantSkipped(t, "f.trig", prefix+"my:g {\n"+before+before+"}\n"+after, "s p 2", 2)
	wantSkipped(t, "f.ttl", prefix+"@prefix : oops .\n"+before+abc, "a b c", 2, 3)
}

func TestSkipBadDropsJustTheBrokenLine(t *testing.T) {
	for _, broken := range []string{
		"<http://e/x> <http://e/y> <http://e/z>", "<http://e/x> <http://e/y>", "<http://e/x", "garbage",
		`<http://e/x> <http://e/y> "open .`, `<http://e/x> <http://e/y> "open`, `"x" <http://e/y> <http://e/z> .`,
	} {
		for _, name := range []string{"f.nt", "f.nq", "-"} {
			wantSkipped(t, name, abc+broken+"\n"+abc, "a b c | a b c")
		}
	}
	wantSkipped(t, "f.nt", "x\n"+abc+"y\nz\n"+abc, "a b c | a b c", 1, 3, 4)
}

func TestSkipBadInRDFXML(t *testing.T) {
	for _, broken := range []string{
		`<b rdf:resource="http://e/x" rdf:nodeID="y"/>`,
		`<b><T rdf:about="http://e/x"><c>d</c><my:e/></T></b>`,
		`<b>R & D</b>`, `<b>a < b</b>`, `<b>c</d>`, `<b>c <i>d</i></b>`, `text`,
		`<b rdf:resource="http://e/?x&y"/>`,
		`<b><T rdf:about=x><c>d</c></T></b>`,
	} {
		wantSkipped(t, "f.rdf", about("<p>1</p>"+broken+"<p>2</p>"), `a p "1" | a p "2"`, 3)
	}
	good := `<T rdf:about="http://e/a"/>`
	wantSkipped(t, "f.rdf", xmlOpen+`<T rdf:about="http://e/?x&y"><p>1</p></T>`+good+xmlClose, "a rdf:type T", 2)
	wantSkipped(t, "f.rdf", xmlOpen+`<T rdf:about="http://e/x"><p>1</T>`+good+xmlClose, "x rdf:type T | a rdf:type T", 2)
	wantSkipped(t, "f.rdf", xmlOpen+good+`<T rdf:about="http://e/x"><p>cut`, "a rdf:type T | x rdf:type T", 2)
}

func TestSkipBadInJSONLD(t *testing.T) {
	nodes := "[\n{\"@id\": \"a\", \"p\": \"1\"},\n{\"@id\": \"x\", \"p\": [\"y\", {\"@id\": 5}]},\n{\"@id\": \"a\", \"p\": \"2\"}]"
	wantSkipped(t, "f.jsonld", `{"@graph": `+nodes+`, `+vocab+`}`, `a p "1" | a p "2"`, 3)
}

func TestSkipBadAcrossWindows(t *testing.T) {
	var text, want strings.Builder
	for i := range 900 {
		text.WriteString(brokenTurtle[i%len(brokenTurtle)] + "\n#" + strings.Repeat("é", i%300) + "\n" + after)
		want.WriteString(" | s p 2")
	}
	got, report, err := read(t, "f.ttl", prefix+before+text.String(), Options{SkipBad: true})
	if err != nil || got != "s p 1"+want.String() || report.SkippedTotal != 900 {
		t.Errorf("got %d statements and %d skipped, %v", strings.Count(got, "|"), report.SkippedTotal, err)
	}
}

func TestSkippedStatementsAreBoundedButCounted(t *testing.T) {
	got, report, err := read(t, "f.nt", strings.Repeat("oops\n", 3*maxSkipped)+abc, Options{SkipBad: true})
	if err != nil || got != "a b c" || len(report.Skipped) != maxSkipped || report.SkippedTotal != 3*maxSkipped {
		t.Errorf("got %s, %d of %d, %v", got, len(report.Skipped), report.SkippedTotal, err)
	}
}
