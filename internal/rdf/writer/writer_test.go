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

type quadWriter interface {
	Write(rdf.Quad) error
	Close() error
}

func writeAll(w quadWriter, quads []rdf.Quad) error {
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
	if err := writeAll(writer.NewTurtle(&out, map[string]string{"ex": "e:", "not good": "f:"}), sample); err != nil || out.String() != want {
		t.Errorf("got\n%s%v", &out, err)
	}
}

func TestFailureToWriteIsReported(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	for _, out := range []quadWriter{writer.NewNQuads(w), writer.NewTurtle(w, nil)} {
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
		return rdf.LangLiteral(text.Draw(t, "text")+"\x00", rapid.SampledFrom([]string{"", "en", "en_us", "1", "é"}).Draw(t, "tag"))
	})
	quad := rapid.Custom(func(t *rapid.T) rdf.Quad {
		return rdf.Quad{
			S: resource.Draw(t, "s"), P: iri.Draw(t, "p"), O: rapid.OneOf(resource, literal).Draw(t, "o"),
			G: rapid.OneOf(rapid.Just(rdf.Term("")), resource).Draw(t, "g"),
		}
	})
	rapid.Check(t, func(t *rapid.T) {
		quads := rapid.SliceOf(quad).Draw(t, "quads")
		var out strings.Builder
		for name, w := range map[string]quadWriter{
			"f.nq": writer.NewNQuads(&out), "f.trig": writer.NewTurtle(&out, map[string]string{"": "e:", "odd": "e: /"}),
		} {
			out.Reset()
			if err := writeAll(w, quads); err != nil {
				t.Fatal(err)
			}
			var got []rdf.Quad
			_, err := reader.Read(t.Context(), strings.NewReader(out.String()), name, reader.Options{}, func(q rdf.Quad) error {
				got = append(got, q)
				return nil
			})
			if err != nil || !w3c.Isomorphic(got, quads) {
				t.Fatalf("wrote\n%s\nread %q, %v", &out, got, err)
			}
		}
	})
}
