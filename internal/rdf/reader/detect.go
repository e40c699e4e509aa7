package reader

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
)

// sniffed is how much text, after leading comments, decides what a file is.
const sniffed = 4096

const standardInput = "-"

// parse reads one unpacked document.
func (j *job) parse(in *bufio.Reader, from origin) (err error) {
	buffer := windows.Get().(*[windowSize]byte)
	defer windows.Put(buffer)
	d := &document{job: j, origin: from, window: window{buf: buffer[:0], limit: maxTerm}}
	head, _ := in.Peek(in.Size()) // an error comes again with the next read
	if what := foreignFormat(head); what != "" {
		return d.refuse(what)
	}
	if d.src, err = d.decode(in); err != nil {
		return err
	}
	warnings := slices.Clone(j.report.Warnings)
	if err = d.conclude(d.dispatch()); errors.Is(err, ErrNotRDF) {
		j.report.Warnings = warnings
	}
	return err
}

// refuse says what a file is instead of RDF. That is an error only if it was meant to be RDF.
func (j *job) refuse(name, what string) error {
	if j.opts.Format != 0 || claimedFormat(name) != 0 {
		return &SyntaxError{File: name, Message: "this is " + what}
	}
	return fmt.Errorf("%s is %w: it is %s", harmless(name), ErrNotRDF, what)
}

func (d *document) refuse(what string) error { return d.job.refuse(d.name, what) }

// foreignFormat names what is often found in place of RDF, by its first bytes.
func foreignFormat(head []byte) string {
	for _, f := range [...]struct{ magic, what string }{
		{"version https://git-lfs", `a Git LFS pointer, not the data; run "git lfs pull"`},
		{"\x04\x22\x4D\x18", "compressed with lz4; unpack it, or use gzip, bzip2, xz or zstd"},
		{"7z\xBC\xAF", "a 7z archive; unpack it, or use zip"},
		{"$HDT", "HDT; convert it to N-Triples"},
		{"%PDF-", "a PDF document"},
		{"Prefix(", "OWL functional syntax; save it as Turtle or RDF/XML"},
		{"Ontology(", "OWL functional syntax; save it as Turtle or RDF/XML"},
		{"Prefix: ", "OWL Manchester syntax; save it as Turtle or RDF/XML"},
		{"format-version:", "an OBO ontology; save it as Turtle or RDF/XML"},
	} {
		if bytes.HasPrefix(head, []byte(f.magic)) {
			return f.what
		}
	}
	return ""
}

const (
	spacePattern    = `(?:\s|#[^\r\n]*[\r\n])*`
	iriPattern      = `<[^<>\r\n]*>`
	absolutePattern = `<[A-Za-z][\w+.-]*:[^<>\r\n]*>`
	knownPattern    = `(?:rdfs?|owl|skos|foaf|dc|dct|dcterms|schema):\w`
)

var (
	// xmlStart matches a declaration, a comment, or a start tag that cannot be an IRI.
	xmlStart = regexp.MustCompile(`^<(?:\?xml|!--|!(?i:doctype)|rdf:RDF|[\pL_][\pL\d_.:-]*\s+[\pL_][\pL\d_.:-]*\s*=\s*["'])`)
	// jsonStart matches an object up to its first value.
	jsonStart = regexp.MustCompile(`^(?:\[\s*)*\{\s*"[^"]*"\s*:(?:[\s"{\[\d-]|true|false|null)`)
	// turtleStart matches a directive, or enough of a statement that prose and markup do not.
	turtleStart = regexp.MustCompile(`^(?:(?i:@?prefix\s*[^\s:]*:\s*<|@?base\s*<|@?version\s*["']1\.\d)` +
		`|(?:(?:(?i:graph)\s*)?(?:` + iriPattern + `|_:\S+)?\s*\{` + spacePattern + `)?` +
		`(?:(?:` + iriPattern + `|_:\S+|\[\s*\]?)` + spacePattern + `(?:` + absolutePattern + `|a\s+(?:<|` + knownPattern + `)|` + knownPattern + `)` +
		`|(?:` + iriPattern + `\s*){2}(?:` + iriPattern + `|".*"\S*)\s*[.;,]|<<\(?\s*(?:_:|` + absolutePattern + `)))`)
	// queryForm tells a SPARQL query or update, which may open as Turtle does.
	queryForm = regexp.MustCompile(`^(?i:(?:(?:prefix\s*[^\s:]*:|base)\s*` + iriPattern + spacePattern + `)+` +
		`(?:select|construct|ask|describe|insert|delete|with|load|clear|drop|create)[\s{*?(])`)
)

// dispatch picks a parser. The content decides between XML, JSON and the Turtle family; the name
// settles only what the content leaves open.
func (d *document) dispatch() error {
	claimed := cmp.Or(d.opts.Format, claimedFormat(d.name))
	l := lexer{document: d}
	l.skipSpace()
	head := d.ahead(sniffed)
	found := sniff(head, claimed)
	if found == 0 && bytes.ContainsFunc(head, isOddSpace) {
		found = sniff(bytes.Join(bytes.FieldsFunc(head, isOddSpace), []byte(" ")), claimed)
	}
	switch {
	case len(head) == 0 && (claimed != 0 || d.name == standardInput || d.failure() != nil):
		d.report.Format = claimed
		return d.failure()
	case len(head) == 0:
		return d.refuse("empty")
	case found == 0 && bytes.IndexByte(head, 0) >= 0:
		return d.refuse("binary data")
	case found == 0 && extension(d.name) == ".json" && jsonldMark.Match(head):
		found = JSONLD // with a comment or the like before it
	case found == 0 && claimed == 0 && d.name == standardInput:
		found = Turtle // it was meant to be read, so show where it fails
	case found == 0 && claimed == 0, found == Turtle && claimed == 0 && borrowsTurtle(d.name):
		return d.refuse("text in no RDF syntax")
	case found == 0 || d.opts.Format != 0 && found != RDFXML:
		found = claimed
	}
	switch {
	case found == RDFXML:
		return d.parseXML()
	case found == JSONLD:
		return d.parseJSONLD()
	case claimed > TriG:
		claimed = 0
	}
	l.again = true
	return parseTurtle(l, claimed)
}

// sniff returns RDFXML for any XML, JSONLD for any JSON, Turtle for its whole family, or zero.
func sniff(head []byte, claimed Format) Format {
	switch {
	case bytes.HasPrefix(head, []byte("<")) && xmlStart.Match(head):
		return RDFXML
	case htmlMark.Match(head) && !turtleStart.Match(head):
		return RDFXML
	case jsonStart.Match(head):
		return JSONLD
	case claimed != 0 && claimed <= TriG && bytes.IndexByte(head[:min(len(head), 16)], 0) < 0:
		return Turtle
	case turtleStart.Match(head) && !queryForm.Match(head):
		return Turtle
	}
	return 0
}
