package reader

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/keytrail/keytrail/internal/rdf"
)

var (
	tooLong          = fmt.Sprintf("a term or statement is longer than the limit of %d MiB; is a quote left open?", maxTerm>>20)
	tooLongNamespace = fmt.Sprintf("a base or namespace is longer than the limit of %d KiB", maxNamespace>>10)
	tooDeep          = fmt.Sprintf("nesting is deeper than the limit of %d levels", maxDepth)
	tooDeepTriple    = fmt.Sprintf("triple terms nest deeper than the limit of %d levels", rdf.MaxTripleDepth)
)

// A document is one text being parsed. It holds what all syntaxes share: making terms, judging
// faults, and holding back a statement until it is known to be good.
type document struct {
	*job
	window
	origin

	anonymous  int         // blank nodes made so far
	pending    []rdf.Quad  // of the current statement, under SkipBad
	skipping   bool        // a broken statement is being passed over, and needs no warnings
	unasserted *[]rdf.Quad // while RDF/XML spells a triple term, what it says goes here
}

// An origin says where a document comes from.
type origin struct {
	name    string
	base    string
	charset string // as the sender gave it, or ""
	scope   string // sets apart the blank nodes of an archive's members
}

// A fault is a mistake in one statement, which SkipBad can pass over. It gets its line and column
// only if it is shown.
type fault struct {
	at      int64
	message string
}

func (f *fault) Error() string { return f.message }

func faultf(at int64, format string, args ...any) error {
	return &fault{at, fmt.Sprintf(format, args...)}
}

// located returns an error that ends the reading.
func (d *document) located(at int64, message string) *SyntaxError {
	e := &SyntaxError{File: d.name, Message: message}
	if at != nowhere {
		e.Line, e.Column = d.locate(d.nearest(at))
		e.Text, e.Caret = d.excerpt(d.nearest(at))
	}
	return e
}

// explain locates a fault, after reading on to the end of the line that it will show.
func (d *document) explain(f *fault) *SyntaxError {
	at := d.nearest(f.at)
	d.keep = min(d.keep, at)
	d.peek(int(max(0, at+shownBytes-d.here())))
	return d.located(at, f.message)
}

// conclude turns a parser's result into the caller's. A failure to read comes first: to the parser
// it looked like a file that ends too soon.
func (d *document) conclude(err error) error {
	var f *fault
	if err != nil && !errors.As(err, &f) {
		return err
	}
	if failure := d.failure(); failure != nil {
		return failure
	}
	if f != nil {
		return d.explain(f)
	}
	return nil
}

// note counts a warning.
func (d *document) note(at int64, kind, example string) *Warning {
	w := d.warn(d.name, kind, example)
	if w.Count == 1 {
		w.Line, w.Column = d.locate(d.nearest(at))
	}
	return w
}

func (j *job) warn(file, kind, example string) *Warning {
	for i := range j.report.Warnings {
		if w := &j.report.Warnings[i]; w.Kind == kind {
			w.Count++
			return w
		}
	}
	if example != "" {
		example = quote(example)
	}
	j.report.Warnings = append(j.report.Warnings, Warning{Kind: kind, Count: 1, Example: example, File: file})
	return &j.report.Warnings[len(j.report.Warnings)-1]
}

// tolerate accepts a fault with a warning, unless the reading is strict.
func (d *document) tolerate(at int64, kind, example string) error {
	if d.opts.Strict {
		kind, _, _ = strings.Cut(kind, " (") // what a lenient reading does about it
		return faultf(at, "%s: %s (accepted without --strict)", kind, quote(example))
	}
	if !d.skipping {
		d.note(at, kind, example)
	}
	return nil
}

// add emits a quad, or under SkipBad holds it until settle.
func (d *document) add(q rdf.Quad) error {
	switch {
	case d.unasserted != nil:
		*d.unasserted = append(*d.unasserted, q)
	case d.opts.SkipBad:
		d.pending = append(d.pending, q)
	default:
		return d.emit(q)
	}
	return nil
}

// settle ends a statement whose parsing gave err. It reports whether the statement was skipped.
func (d *document) settle(err error) (skipped bool, _ error) {
	pending := d.pending
	d.pending = d.pending[:0]
	if err == nil {
		for _, q := range pending {
			if err := d.emit(q); err != nil {
				return false, err
			}
		}
		return false, nil
	}
	var f *fault
	if !d.opts.SkipBad || !errors.As(err, &f) || d.failure() != nil {
		return false, err
	}
	if d.report.SkippedTotal++; len(d.report.Skipped) < maxSkipped {
		d.report.Skipped = append(d.report.Skipped, d.explain(f))
	}
	return true, nil
}

func (d *document) declare(prefix, namespace string) {
	if d.report.Prefixes == nil {
		d.report.Prefixes = map[string]string{}
	}
	d.report.Prefixes[prefix] = namespace
}

// checkNamespace refuses a base or namespace so long that a small file could fill the memory with it.
func checkNamespace(at int64, iri string) error {
	if len(iri) > maxNamespace {
		return faultf(at, "%s", tooLongNamespace)
	}
	return nil
}

func forbiddenInIRI(r rune) bool {
	if r < 0x7F {
		return !plainInIRI[r]
	}
	return r <= 0x9F || r == unicode.ReplacementChar
}

// iri checks a reference and resolves it.
func (d *document) iri(at int64, base, ref string) (rdf.Term, error) {
	if strings.ContainsFunc(ref, forbiddenInIRI) {
		if err := d.tolerate(at, warnIRI, ref); err != nil {
			return "", err
		}
		ref = strings.ReplaceAll(ref, "\x00", "%00")
	}
	if base == "" && !rdf.IsAbsolute(ref) {
		return "", faultf(at, "the relative IRI <%s> has no base to resolve against; write it in full, or read the file with a base", clip(ref, 100))
	}
	return rdf.IRI(rdf.Resolve(base, ref)), nil
}

// labelled returns the blank node that the file calls by that label. The characters that mark
// anonymous nodes and scopes are escaped; only JSON-LD and broken RDF/XML can write them.
func (d *document) labelled(label string) rdf.Term {
	if strings.ContainsAny(label, "#/%\x00") {
		label = labelEscaper.Replace(label)
	}
	return rdf.Term("_:" + d.scope + label)
}

var labelEscaper = strings.NewReplacer("#", "%23", "/", "%2F", "%", "%25", "\x00", "%00")

func (d *document) fresh() rdf.Term {
	d.anonymous++
	return rdf.Term("_:" + d.scope + "#" + strconv.Itoa(d.anonymous))
}

// quoteTriple returns the triple term of a statement. It copies a subject and a predicate that the file
// may have written only once, so those are bounded as a namespace is.
func quoteTriple(at int64, q rdf.Quad) (rdf.Term, error) {
	if max(len(q.S), len(q.P)) > maxNamespace {
		return "", faultf(at, "the subject or predicate of a triple term is longer than the limit of %d KiB", maxNamespace>>10)
	}
	if term := rdf.Triple(q.S, q.P, q.O); term != "" {
		return term, nil
	}
	return "", faultf(at, "%s", tooDeepTriple)
}

// tagged returns a literal in a language, which a base direction may follow. A malformed tag is kept,
// but for the characters that would end it in N-Triples.
func (d *document) tagged(at int64, text, tag string) (rdf.Term, error) {
	if lang, _ := rdf.SplitTag(tag); tag != "" && !wellFormedTag(lang) {
		if err := d.tolerate(at, warnLanguage, tag); err != nil {
			return "", err
		}
		tag = strings.Map(func(r rune) rune {
			if r < 0x80 && !inTag[r] || isOddSpace(r) {
				return '-'
			}
			return r
		}, tag)
	}
	return rdf.LangLiteral(text, tag), nil
}

// wellFormedTag checks the shape that all BCP 47 tags have: subtags of one to eight letters or
// digits, the first of letters only.
func wellFormedTag(tag string) bool {
	length, first := 0, true
	for _, c := range []byte(tag) {
		switch {
		case c == '-' && length > 0:
			length, first = 0, false
		case length < 8 && (isLetter(int(c)) || !first && isDigit(int(c))):
			length++
		default:
			return false
		}
	}
	return length > 0
}

func (d *document) typed(at int64, text string, datatype rdf.Term) (rdf.Term, error) {
	literal := rdf.TypedLiteral(text, datatype)
	if rdf.WellTyped(text, datatype) {
		return literal, nil
	}
	return literal, d.tolerate(at, warnIllTyped, illTyped(text, datatype))
}

func illTyped(text string, datatype rdf.Term) string {
	return clip(text, 60) + " as " + string(datatype[strings.IndexByte(string(datatype), '#')+1:])
}

// A list links items with rdf:first and rdf:rest as they come.
type list struct {
	graph      rdf.Term
	head, last rdf.Term
}

func (d *document) extend(l *list, item rdf.Term) error {
	cell := d.fresh()
	if l.head == "" {
		l.head = cell
	} else if err := d.add(rdf.Quad{S: l.last, P: rdf.Rest, O: cell, G: l.graph}); err != nil {
		return err
	}
	l.last = cell
	return d.add(rdf.Quad{S: cell, P: rdf.First, O: item, G: l.graph})
}

// finish closes a list and returns the term that stands for it.
func (d *document) finish(l *list) (rdf.Term, error) {
	if l.head == "" {
		return rdf.Nil, nil
	}
	return l.head, d.add(rdf.Quad{S: l.last, P: rdf.Rest, O: rdf.Nil, G: l.graph})
}
