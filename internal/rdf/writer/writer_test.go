package writer_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/rdf/writer"
	"github.com/keytrail/keytrail/internal/testkit/w3c"
)

func writeAll(w writer.Writer, quads []rdf.Quad) error {
	for _, q := range quads {
		if err := w.Write(q); err != nil {
			return err
		}
	}
	return w.Close()
}

var sample = []rdf.Quad{
	{S: "e:a", P: rdf.Type, O: "e:T"},
	{S: "e:a", P: "e:p", O: rdf.TypedLiteral("1", rdf.XSDInteger)},
	{S: "e:a", P: "e:p", O: rdf.LangLiteral("one\n", "en")},
	{S: "_:#1", P: "e:p", O: "e:not/short", G: "e:g"},
}

func TestTurtleLayout(t *testing.T) {
	const want = `@prefix ex: <e:> .

ex:a a ex:T ;
    ex:p 1,
        "one\n"@en .

ex:g {
    _:_x2331 ex:p <e:not/short> .
}
`
	var out strings.Builder
	if err := writeAll(writer.New(&out, writer.TriGType, map[string]string{"ex": "e:", "not good": "f:"}), sample); err != nil || out.String() != want {
		t.Errorf("got\n%s%v", &out, err)
	}
}

func TestFailureToWriteIsReported(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	for _, out := range []writer.Writer{writer.New(w, writer.NQuadsType, nil), writer.New(w, writer.TriGType, nil)} {
		if err := writeAll(out, sample); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%T: got %v", out, err)
		}
	}
}

func TestAwkwardTermsRoundTrip(t *testing.T) {
	text := rapid.StringOfN(rapid.RuneFrom([]rune("a1.-_x:/#% \t\r\n\"'\\<>é–😀\x01\x7f\uFFFD\uFEFF")), 0, 3, -1)
	iri := rapid.Map(text, func(s string) rdf.Term { return rdf.Term("e:" + s) })
	resource := rapid.OneOf(iri, rapid.Map(text, rdf.Blank))
	literal := rapid.Custom(func(t *rapid.T) rdf.Term {
		if s := text.Draw(t, "text"); rapid.Bool().Draw(t, "typed") {
			return rdf.TypedLiteral(s, rapid.OneOf(iri, rapid.SampledFrom([]rdf.Term{rdf.XSDInteger, rdf.XSDDecimal})).Draw(t, "datatype"))
		}
		return rdf.LangLiteral(text.Draw(t, "text")+rapid.SampledFrom([]string{"", "\x00", "\uFFFF"}).Draw(t, "end"), rapid.SampledFrom([]string{"", "ar--rtl", "en", "en_us", "1", "é"}).Draw(t, "tag"))
	})
	object := rapid.Custom(func(t *rapid.T) rdf.Term {
		term := rapid.OneOf(resource, literal).Draw(t, "o")
		for range rapid.IntRange(-8, 2).Draw(t, "depth") {
			term = rdf.Triple(resource.Draw(t, "s"), iri.Draw(t, "p"), term)
		}
		return term
	})
	quad := rapid.Custom(func(t *rapid.T) rdf.Quad {
		return rdf.Quad{
			S: rapid.OneOf(rapid.Just[rdf.Term]("e:s"), resource).Draw(t, "s"),
			P: rapid.OneOf(iri, rapid.SampledFrom([]rdf.Term{rdf.Type, "e:p", rdf.NamespaceRDF + "li"})).Draw(t, "p"), O: object.Draw(t, "o"),
			G: rapid.OneOf(rapid.Just(rdf.Term("")), resource).Draw(t, "g"),
		}
	})
	written := map[reader.Format]int{}
	rapid.Check(t, func(t *rapid.T) {
		quads := rapid.SliceOfN(quad, 0, 20).Draw(t, "quads")
		for _, format := range []reader.Format{reader.NQuads, reader.TriG, reader.RDFXML, reader.JSONLD} {
			var out strings.Builder
			var kept, got []rdf.Quad
			w := writer.New(&out, format.MediaType(), map[string]string{"": "e:", "odd": "e: /", "e": "e:a"})
			for _, q := range quads {
				if !format.HasGraphs() {
					q.G = ""
				}
				if err := w.Write(q); err == nil {
					kept = append(kept, q)
				} else if !errors.Is(err, writer.ErrUnfit) || format <= reader.TriG {
					t.Fatal(err)
				}
			}
			written[format] += len(kept)
			err := w.Close()
			_, readErr := reader.Read(t.Context(), strings.NewReader(out.String()), "f", reader.Options{Format: format}, func(q rdf.Quad) error {
				got = append(got, q)
				return nil
			})
			if err = errors.Join(err, readErr); err != nil || !w3c.Isomorphic(got, kept) {
				t.Fatalf("wrote\n%s\nread %q, %v", &out, got, err)
			}
		}
	})
	for format, n := range written {
		if n < written[reader.NQuads]/10 {
			t.Errorf("%s refused all but %d of %d statements", format, n, written[reader.NQuads])
		}
	}
}
