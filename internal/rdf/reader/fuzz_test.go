package reader

import (
	"bytes"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/writer"
)

func FuzzNQuads(f *testing.F) { fuzz(f, "f.nq", ".nt", ".nq") }
func FuzzTurtle(f *testing.F) { fuzz(f, "f.trig", ".ttl", ".trig", ".n3") }
func FuzzRDFXML(f *testing.F) { fuzz(f, "f.rdf", ".rdf") }
func FuzzOWLXML(f *testing.F) { fuzz(f, "f.owl", ".owl") }
func FuzzJSONLD(f *testing.F) { fuzz(f, "f.jsonld", ".jsonld") }
func FuzzDetect(f *testing.F) { fuzz(f, "f", "", ".nt") }

// FuzzPlainLines checks the short cut against the parser, to which a leading space sends every line.
func FuzzPlainLines(f *testing.F) {
	for _, object := range []string{
		"<e:o>", "<o>", "<e:o> <e:g>", `""`, `"é"`, `"\u0041"`, "\"\t\"", `"x"@en-gb`, `"x"@EN`, `"x"@en-`, `"x"@`,
		`"x"^^<e:t>`, `"x"^^<` + string(rdf.XSDString) + `>`, `"x"^^<` + string(rdf.XSDInteger) + `>`,
	} {
		f.Add("<e:s> <e:p> " + object + " .")
	}
	f.Fuzz(func(t *testing.T, line string) {
		opts := Options{Format: NQuads, Base: ex}
		got, gotReport, gotErr := readFrom(strings.NewReader(abc+line+"\n"), "f", opts)
		want, wantReport, wantErr := readFrom(strings.NewReader(abc+" "+line+"\n"), "f", opts)
		if !slices.Equal(got, want) || !slices.Equal(kinds(gotReport), kinds(wantReport)) || (gotErr == nil) != (wantErr == nil) {
			t.Errorf("got %q, %v, %v\nwant %q, %v, %v", got, gotReport.Warnings, gotErr, want, wantReport.Warnings, wantErr)
		}
	})
}

// seeds returns the texts of the other tests by extension.
func seeds() map[string][]string {
	all := map[string][]string{
		"": {gzipped(abc), zstandard(abc), xzipped(abc), zipped("f.nt", abc), tarred("f", abc), "\xFF\xFE#\x00"},
		".rdf": {doctype(`<!ENTITY a "&b;x"><!ENTITY b "&#101;">`) + about(`<b rdf:ID="i" c="&a;"/><b rdf:parseType="Literal"><i x="1"/></b>`+
			`<rdf:li rdf:parseType="Collection"><T xml:base="x/" rdf:nodeID="n"/></rdf:li><b rdf:datatype="t">1</b>`)},
	}
	add := func(name, text string) { all[filepath.Ext(name)] = append(all[filepath.Ext(name)], text) }
	for _, c := range lenientCases {
		add(c.name, c.text)
	}
	for _, c := range errorCases {
		add(c.name, c.text)
	}
	for _, c := range tripleTermCases {
		add(c.name, c.text)
	}
	for _, c := range OWLCases {
		add("f.owl", Ontology(c[0]))
	}
	for _, c := range jsonldCases {
		add("f.jsonld", c.text)
	}
	for _, text := range brokenTurtle {
		add("f.ttl", prefix+before+text+"\n"+after)
	}
	for _, text := range twins {
		add("f", text)
	}
	return all
}

func fuzz(f *testing.F, name string, extensions ...string) {
	all := seeds()
	for _, extension := range extensions {
		for _, text := range all[extension] {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		with := func(opts Options) ([]rdf.Quad, Report, error) {
			opts.Base = ex
			return readFrom(strings.NewReader(text), name, opts)
		}
		quads, lenient, err := with(Options{})
		kept, report, skipErr := with(Options{SkipBad: true})
		if err == nil && (skipErr != nil || report.SkippedTotal > 0 || !slices.Equal(quads, kept)) {
			t.Errorf("SkipBad changes a good file: %v, %v", skipErr, report.Skipped)
		}
		if err != nil && skipErr == nil && report.SkippedTotal == 0 {
			t.Errorf("SkipBad is silent about %v", err)
		}
		if _, _, strictErr := with(Options{Strict: true}); strictErr == nil && err != nil {
			t.Errorf("only a strict reading accepts this: %v", err)
		}
		if e := new(SyntaxError); errors.As(err, &e) && harmless(e.Summary()+e.Text) != e.Summary()+e.Text {
			t.Errorf("the message is not safe to print: %q", err)
		}
		// Text that comes a byte at a time crosses every boundary that a window can have.
		slow, slowReport, slowErr := readFrom(iotest.OneByteReader(strings.NewReader(text)), name, Options{Base: ex})
		if err == nil && (slowErr != nil || !slices.Equal(quads, slow) || len(slowReport.Warnings) != len(lenient.Warnings)) {
			t.Errorf("byte by byte: %q, %v, %v\nat once: %q, %v", slow, slowReport.Warnings, slowErr, quads, lenient.Warnings)
		}
		checkTerms(t, kept)
		checkRoundTrip(t, kept)
	})
}

func checkTerms(t *testing.T, quads []rdf.Quad) {
	for _, q := range quads {
		if q.S == "" || q.O == "" || q.P.Kind() != rdf.KindIRI || !q.S.IsResource() || q.G != "" && !q.G.IsResource() {
			t.Errorf("%q is no statement", q)
		}
		for _, term := range slices.AppendSeq([]rdf.Term{q.S, q.P, q.G, q.O.Datatype()}, q.O.Leaves()) {
			if s := string(term); !utf8.ValidString(s) || strings.Contains(s, "\x00") || term.Kind() == rdf.KindIRI && !rdf.IsAbsolute(s) {
				t.Errorf("bad term %q", term)
			}
		}
	}
}

func checkRoundTrip(t *testing.T, quads []rdf.Quad) {
	var nquads, trig bytes.Buffer
	lines, grouped := writer.New(&nquads, writer.NQuadsType, nil), writer.New(&trig, writer.TriGType, map[string]string{"": ex, "xsd": rdf.NamespaceXSD})
	for _, q := range quads {
		must(0, errors.Join(lines.Write(q), grouped.Write(q)))
	}
	must(0, errors.Join(lines.Close(), grouped.Close()))
	for format, text := range map[Format]string{NQuads: nquads.String(), TriG: trig.String()} {
		if again, _, err := readFrom(strings.NewReader(text), "written", Options{Format: format}); err != nil || !slices.Equal(numbered(again), numbered(quads)) {
			t.Errorf("%q\nwas written as %s\nand read as %q, %v", quads, text, again, err)
		}
	}
}

// numbered labels blank nodes by their order of appearance.
func numbered(quads []rdf.Quad) []rdf.Quad {
	labels := map[rdf.Term]rdf.Term{}
	quads = slices.Clone(quads)
	for i := range quads {
		for _, term := range []*rdf.Term{&quads[i].S, &quads[i].O, &quads[i].G} {
			*term = term.MapBlanks(func(blank rdf.Term) rdf.Term {
				if labels[blank] == "" {
					labels[blank] = rdf.Blank(strings.Repeat("b", len(labels)+1))
				}
				return labels[blank]
			})
		}
	}
	return quads
}
