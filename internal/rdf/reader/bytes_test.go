package reader

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/keytrail/keytrail/internal/rdf"
)

// twins state one triple in each format.
var twins = map[Format]string{
	NTriples: "# a comment\n<http://e/a> <http://e/b> \"café 😀\" .\n",
	Turtle:   "# a comment\n" + prefix + ":a\n  :b 'café 😀' .\n",
	TriG:     prefix + "{\n:a :b 'café 😀'\n}\n",
	RDFXML:   "<?xml version=\"1.0\"?>\n" + about("<b>café 😀</b>"),
	JSONLD:   "{\n" + vocab + ",\n\"@id\": \"a\", \"b\": \"café 😀\"\n}\n",
}

const twin = `a b "café 😀"`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func encoder(e encoding.Encoding) func(string) string {
	return func(text string) string { return must(e.NewEncoder().String(text)) }
}

func written(write func(io.Writer) io.Closer) string {
	var out bytes.Buffer
	must(0, write(&out).Close())
	return out.String()
}

func gzipped(text string) string {
	return written(func(out io.Writer) io.Closer {
		w := gzip.NewWriter(out)
		must(io.WriteString(w, text))
		return w
	})
}

func zstandard(text string) string { return string(zstd.EncodeTo(nil, []byte(text))) }

func xzipped(text string) string {
	return written(func(out io.Writer) io.Closer {
		w := must(xz.WriterConfig{DictCap: 4096, BlockSize: 1 << 16}.NewWriter(out))
		must(io.WriteString(w, text))
		return w
	})
}

// zipped and tarred take names and contents in turn.
func zipped(members ...string) string {
	return written(func(out io.Writer) io.Closer {
		w := zip.NewWriter(out)
		for member := range slices.Chunk(members, 2) {
			must(io.WriteString(must(w.Create(member[0])), member[1]))
		}
		return w
	})
}

func tarred(members ...string) string {
	return written(func(out io.Writer) io.Closer {
		w := tar.NewWriter(out)
		for member := range slices.Chunk(members, 2) {
			must(0, w.WriteHeader(&tar.Header{Name: member[0], Size: int64(len(member[1]))}))
			must(io.WriteString(w, member[1]))
		}
		return w
	})
}

func TestEveryFormOfBytesGivesTheCleanResult(t *testing.T) {
	for form, change := range map[string]func(string) string{
		"plain":            func(s string) string { return s },
		"BOM":              func(s string) string { return byteOrderMark + s },
		"CRLF":             func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
		"CR":               func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
		"no final newline": strings.TrimSpace,
		"leading newline":  func(s string) string { return "\n" + s },
		"UTF-16LE":         encoder(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":         encoder(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE, no BOM": encoder(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE, no BOM": encoder(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32LE":         encoder(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"gzip":             gzipped,
		"gzip twice":       func(s string) string { return gzipped(gzipped(s)) },
		"gzip streams":     func(s string) string { return gzipped(s[:20]) + gzipped(s[20:]) },
		"padded gzip":      func(s string) string { return gzipped(s) + strings.Repeat("\x00", 1000) },
		"xz streams":       func(s string) string { return xzipped(s[:20]) + xzipped(s[20:]) + "\x00\x00\x00\x00" },
		"tar.xz":           func(s string) string { return xzipped(tarred("f", s)) },
		"zstd streams":     func(s string) string { return zstandard(s[:20]) + zstandard(s[20:]) },
		"zip":              func(s string) string { return zipped("dir/", "", "dir/f", s, "__MACOSX/._f.ttl", "\x00\x05") },
		"tar.gz":           func(s string) string { return gzipped(tarred("f", s)) },
	} {
		t.Run(form, func(t *testing.T) {
			for format, text := range twins {
				for _, name := range []string{"-", "f", "f.txt", "f.OWL", "f.xml", "f.json", "f.jsonld", "f.trig"} {
					report := wantClean(t, name, change(text), Options{Strict: true}, twin)
					if report.Format != format && name != "f.trig" {
						t.Errorf("%s: got %s, want %s", name, report.Format, format)
					}
				}
			}
		})
	}
}

func TestBzip2Streams(t *testing.T) {
	// The standard library cannot write bzip2. This is abc, compressed.
	stream := string(must(hex.DecodeString("425a68393141592653595df3ef70000008d9800010400180153a404400200021b54190c21000032e69881ca38ca625d125a2cf8bb9229c28482ef9f7b800")))
	wantClean(t, "f.nt.bz2", stream+stream, Options{}, "a b c | a b c")
}

func TestDeclaredEncodings(t *testing.T) {
	for _, c := range []struct {
		label, text string
		encoding    encoding.Encoding
	}{
		{"ISO-8859-1", "café", charmap.ISO8859_1},
		{"windows-1251", "кофе", charmap.Windows1251},
		{"Shift_JIS", "珈琲", japanese.ShiftJIS},
		{"UTF-16", "café", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
	} {
		text := `<?xml version="1.1" encoding="` + c.label + `"?>` + about("<b>"+c.text+"</b>")
		wantClean(t, "f.rdf", encoder(c.encoding)(text), Options{Strict: true}, `a b "`+c.text+`"`)
	}
}

func TestDeclarationThatTheContentContradicts(t *testing.T) {
	for _, label := range []string{"UTF-16", "ISO-8859-1"} {
		got, report, err := read(t, "f.rdf", `<?xml version="1.0" encoding="`+label+`"?>`+about("<b>café</b>"), Options{})
		if err != nil || got != `a b "café"` || !slices.Equal(kinds(report), []string{warnDeclaration}) {
			t.Errorf("%s: got %s, %v, %v", label, got, report.Warnings, err)
		}
	}
}

func TestUndecodableBytesAreReported(t *testing.T) {
	text := encoder(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))(`<http://e/a> <http://e/b> "?" .`)
	got, report, err := read(t, "f.nt", strings.Replace(text, "?\x00", "\x00\xD8", 1), Options{})
	if err != nil || got != "a b \"\uFFFD\"" || !slices.Equal(kinds(report), []string{warnUndecodable}) {
		t.Errorf("got %s, %v, %v", got, report.Warnings, err)
	}
}

func TestLineEndsInLongLiterals(t *testing.T) {
	text := prefix + ":a :b '''x\ny''' .\n"
	for _, end := range []string{"\r\n", "\r"} {
		got, report, err := read(t, "f.ttl", strings.ReplaceAll(text, "\n", end), Options{})
		if err != nil || got != `a b "x\ny"` || !slices.Equal(kinds(report), []string{warnLineEnds}) {
			t.Errorf("%q: got %s, %v, %v", end, got, report.Warnings, err)
		}
	}
	wantClean(t, "f.ttl", strings.ReplaceAll(text, "\n", "\r\n"), Options{Strict: true}, `a b "x\r\ny"`)
	wantClean(t, "f.ttl", prefix+":a :b '''x\r\ny''' .\n", Options{}, `a b "x\r\ny"`)
}

func TestEmptyAndJoinedFiles(t *testing.T) {
	for _, name := range []string{"f.nt", "f.ttl", "f.rdf", "f.jsonld", "f.nt.gz", "-"} {
		for _, text := range []string{"", "\n", byteOrderMark, gzipped("")} {
			wantClean(t, name, text, Options{Strict: true}, "")
		}
	}
	wantClean(t, "f.nt", byteOrderMark+abc+byteOrderMark+abc, Options{}, "a b c | a b c")
}

func TestLiteralOfManyMegabytes(t *testing.T) {
	long := strings.Repeat("é0123456789 ", 300_000)
	for _, text := range twins {
		wantClean(t, "-", strings.Replace(text, "café 😀", long, 1), Options{SkipBad: true}, `a b "`+long+`"`)
	}
}

func TestArchive(t *testing.T) {
	members := []string{"a.nt", "_:x <http://e/p> <http://e/o> .", "README", "Read m\xE9.", "d/b.ttl.gz", gzipped("_:x <http://e/p> [] .")}
	for _, archive := range []string{zipped(members...), tarred(members...)} {
		got, report, err := read(t, "f", archive, Options{})
		if want := "_:1/x p o | _:3/x p _:3/#1"; err != nil || got != want || !slices.Equal(kinds(report), []string{warnMember}) {
			t.Errorf("got %s, %v, %v\nwant %s", got, report.Warnings, err, want)
		}
	}
	wantError(t, "f.zip", zipped("a.nt", abc, "d/b.nt", abc+"oops"), Options{}, "f.zip/d/b.nt:2:1:")
	wantClean(t, "f.zip", zipped("d/a b.ttl", "<> <http://e/p> 1 ."), Options{Base: "file:///x/f.zip"}, `file:///x/d/a%20b.ttl p "1"^^<xsd:integer>`)

	path := filepath.Join(t.TempDir(), "f.zip")
	must(0, os.WriteFile(path, []byte(zipped("a.nt", abc)), 0o600))
	var got []rdf.Quad
	if _, err := ReadFile(t.Context(), path, Options{}, func(q rdf.Quad) error { got = append(got, q); return nil }); err != nil || spell(got) != "a b c" {
		t.Errorf("from a file: got %s, %v", spell(got), err)
	}
}

func TestDamagedCompressionIsAnError(t *testing.T) {
	text := strings.Repeat(abc, 5000)
	for _, packed := range []string{gzipped(text), zstandard(text), zipped("f.nt", text), gzipped(tarred("f.nt", text))} {
		wantError(t, "f", packed[:len(packed)-5], Options{SkipBad: true}, "cut short")
	}
}

func TestCompressionThatIsCutAnywhereIsAnError(t *testing.T) {
	text := strings.Repeat(abc, 2000) // two blocks of xz
	for _, packed := range []string{gzipped(text), xzipped(text)} {
		for n := 6; n < len(packed); n++ {
			if _, _, err := readFrom(strings.NewReader(packed[:n]), "f.nt", Options{SkipBad: true}); err == nil {
				t.Errorf("%d of the %d bytes of %.6q pass for the whole", n, len(packed), packed)
			}
		}
	}
	wantError(t, "f.nt", gzipped(abc)+"\x00\x00"+abc, Options{}, "other data follows")
}

func TestLongWindowsAreRefusedByName(t *testing.T) {
	wantError(t, "f.nt", "\x28\xB5\x2F\xFD\x00\xA8\x01\x00\x00", Options{}, `past the limit of 128 MiB; unpack it first with "zstd -d --long=31"`)
	wide := []byte(xzipped(abc))
	wide[bytes.Index(wide, []byte("\x21\x01"))+2] = 40
	wantError(t, "f.nt", string(wide), Options{}, `past the limit of 128 MiB; unpack it first with "xz -d"`)
}

func TestDecompress(t *testing.T) {
	for _, packed := range []string{"a,b", gzipped("a,b"), zstandard(xzipped("a,b"))} {
		var got []byte
		err := Decompress(t.Context(), strings.NewReader(packed), func(plain *bufio.Reader) (err error) {
			got, err = io.ReadAll(plain)
			return err
		})
		if string(got) != "a,b" || err != nil {
			t.Errorf("%q: got %q, %v", packed, got, err)
		}
	}
}

func TestGivenCharsetOutranksTheDeclaration(t *testing.T) {
	text := `<?xml version="1.0" encoding="Shift_JIS"?>` + about("<b>кофе</b>")
	wantClean(t, "f", gzipped(encoder(charmap.KOI8R)(text)), Options{Charset: "KOI8-R"}, `a b "кофе"`)
	wantClean(t, "f", text, Options{Charset: "utf-8"}, `a b "кофе"`)
	wantClean(t, "f", byteOrderMark+text, Options{Charset: "latin1"}, `a b "кофе"`)
	wantError(t, "f", text, Options{Charset: "klingon"}, `the charset "klingon" is not known`)
}

func TestWhatIsNotRDFIsNamed(t *testing.T) {
	for _, c := range []struct{ name, text, what string }{
		{"README.md", "# Data\n\nSee <http://e/a> for more.\n", ""},
		{"notes.txt", "Note: a list of things.\n", ""},
		{"links.md", "[a](http://e/a)\n", ""},
		{"table.csv", "http://e/a,http://e/b,http://e/c\n", ""},
		{"empty", "", ""},
		{"query.txt", "PREFIX : <http://e/>\nSELECT * { ?s ?p ?o }", ""},
		{"shapes.shex", "PREFIX : <http://e/>\n:S { :p . }", ""},
		{"README.gz", gzipped("Read me."), ""},
		{"logo.png", "\x89PNG\r\n\x1A\n\x00\x00\x00\rIHDR", "binary data"},
		{"package.json", `{"name": "x", "devDependencies": {"@types/node": "1"}}`, "JSON with no @context"},
		{"pom.xml", `<?xml version="1.0"?><project xmlns="http://maven.apache.org/POM/4.0.0"><a>b</a></project>`, "XML whose root is <project>"},
		{"logo.svg", `<svg xmlns="http://www.w3.org/2000/svg" xmlns:rdf="` + rdf.NamespaceRDF + `"><g/></svg>`, "XML whose root is <svg>"},
		{"index.html", "<!DOCTYPE html>\n<html lang=en><p>Not found", "an HTML page"},
		{"404", "<html>\r\n<head><title>404</title></head>", "an HTML page"},
		{"pizza.xml", `<?xml version="1.0"?><Ontology xmlns="` + namespaceOWL2XML + `"><Declaration/></Ontology>`, "a draft of OWL/XML"},
		{"big.bin", "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n", "a Git LFS pointer"},
		{"f.lz4", "\x04\x22\x4D\x18\x00", "compressed with lz4"},
		{"photos.zip", zipped("a.txt", "text"), "an archive with no RDF"},
	} {
		if _, report, err := read(t, c.name, c.text, Options{}); !errors.Is(err, ErrNotRDF) || !strings.Contains(err.Error(), c.what) || report.Warnings != nil {
			t.Errorf("%s: got %v, want that it is not RDF but %s", c.name, err, c.what)
		}
		if c.what != "" {
			wantError(t, "f.ttl", c.text, Options{SkipBad: true}, "f.ttl: this is "+c.what)
		}
	}
	wantClean(t, "pizza.owl", `<Ontology xmlns="`+rdf.NamespaceOWL+`"/>`, Options{}, "_:#1 rdf:type "+owl+"Ontology")
	wantError(t, "pizza.owl", "Prefix(:=<http://e/>)", Options{}, "OWL functional syntax")
}

func TestDetectionWithoutDirectives(t *testing.T) {
	wantClean(t, "f", abc+"_:a <http://e/b> \"c\" <http://e/g> .", Options{}, `a b c | _:a b "c" g`)
	wantClean(t, "f", "<http://e/g> {\n"+abc+"}", Options{}, "a b c g")
	wantClean(t, "f", "<a> <b> <c> .", Options{Base: ex}, "a b c")
	wantClean(t, "f", "[] a <http://e/T> .", Options{}, "_:#1 rdf:type T")
	wantClean(t, "f", strings.Repeat("# licence\n", 20_000)+abc, Options{}, "a b c")
	wantClean(t, "f.json", `[{"@id": "http://e/a", "http://e/b": [{"@id": "http://e/c"}]}]`, Options{}, "a b c")
	wantClean(t, "f.xml", `<T xmlns="http://e/" xmlns:r="`+rdf.NamespaceRDF+`" r:about="http://e/a"/>`, Options{}, "a rdf:type T")
}
