package sparq2l_test

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/sparq2l"
)

func written(t *testing.T, env *sparq2l.Env, query, mediaType string) ([]byte, error) {
	var out bytes.Buffer
	err := must(parse(t, query).Query(t.Context(), env)).Write(t.Context(), &out, mediaType)
	return out.Bytes(), err
}

func TestTextStaysText(t *testing.T) {
	for _, text := range []string{"", `a "b", \c`, "line\r\nand\ttab", "]]></literal>&amp;", "é😀", "=1+1", "@cmd", "-2+3", "-2.5"} {
		for extension, mediaType := range mediaTypes {
			document := must(written(t, envOf(""), "SELECT ("+string(rdf.Literal(text))+" AS ?v) {}", mediaType))
			want, formula := text, strings.ContainsAny(text, "=@+")
			if extension == ".csv" { // encoding/csv drops the carriage return
				if want = strings.ReplaceAll(text, "\r", ""); formula {
					want = "'" + want
				}
			}
			if rows := readResults(t, mediaType, document).rows; len(rows) != 1 || rows[0]["v"] != rdf.Literal(want) {
				t.Errorf("%q as %s reads back as %v", text, extension, rows)
			}
			if extension == ".tsv" && formula && bytes.Contains(document, []byte(text)) {
				t.Errorf("a spreadsheet would compute %s", document)
			}
		}
	}
	if document, err := written(t, envOf(""), `SELECT ("\u0001" AS ?v) {}`, mediaTypes[".srx"]); len(document) > 0 || !errors.Is(err, sparq2l.ErrRefused) {
		t.Errorf("a control character in XML: got %q, %v", document, err)
	}
}

func TestCutShortNeverLooksWhole(t *testing.T) {
	const query = `CONSTRUCT { :n1 :path ??p } { :n1 ??p :n2 }`
	env := clique()
	for _, mediaType := range must(parse(t, query).Query(t.Context(), env)).MediaTypes {
		env.MaxMemory = 16 << 10
		if document, err := written(t, env, query, mediaType); len(document) > 0 || !errors.Is(err, sparq2l.ErrLimit) {
			t.Errorf("%s, failing early: got %d bytes and %v", mediaType, len(document), err)
		}

		env.MaxMemory = 1 << 20
		document, err := written(t, env, query, mediaType)
		if !errors.Is(err, sparq2l.ErrLimit) || !bytes.HasSuffix(document, []byte(err.Error()+"\n")) {
			t.Errorf("%s, failing late: got %d bytes and %v", mediaType, len(document), err)
		}
		if format := reader.FormatOf(mediaType); format == reader.Turtle || format == reader.NTriples {
			_, err = reader.Read(t.Context(), bytes.NewReader(document), "result", reader.Options{Format: format}, func(rdf.Quad) error { return nil })
		} else {
			_, err = parseResults(t, mediaType, document)
		}
		if err == nil {
			t.Errorf("%s: the cut document parses", mediaType)
		}
	}
}

func TestWriteStopsWhenTheReaderHasGone(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	if err := must(parse(t, `SELECT * `+endless).Query(t.Context(), clique())).Write(t.Context(), w, "text/csv"); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}
