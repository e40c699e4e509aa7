package tables

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/rdf"
)

// The IRIs of a table orders in the folder file:///shop/ are:
//
//	file:///shop/orders              its class
//	file:///shop/orders/10248        a row; with a key of two columns, 10248;11
//	file:///shop/orders#shipVia      the predicate of a column's literals
//	file:///shop/orders#ref-shipVia  the predicate of its links
//
// They end as the Direct Mapping's do, but for rows: search reads a last segment without letters as a
// serial number, and calls that row "orders 10248".

const hiddenLabel rdf.Term = rdf.NamespaceSKOS + "hiddenLabel"

// Predicate returns the predicate that holds a column's literals.
func (t *Table) Predicate(column string) rdf.Term {
	local := escape(column)
	if rest, clashes := strings.CutPrefix(local, "ref-"); clashes {
		local = "ref%2D" + rest
	}
	return t.Class + "#" + rdf.Term(local)
}

// LinkPredicate returns the predicate of the link that some columns make.
func (t *Table) LinkPredicate(columns []string) rdf.Term {
	escaped := make([]string, len(columns))
	for i, column := range columns {
		escaped[i] = escape(column)
	}
	return t.Class + "#ref-" + rdf.Term(strings.Join(escaped, ";"))
}

func escape(text string) string { return string(appendEscaped(nil, text)) }

// appendEscaped percent-encodes all but letters, digits, and the marks that need it in no part of an IRI.
func appendEscaped(iri []byte, text string) []byte {
	const hex = "0123456789ABCDEF"
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRuneInString(text[i:])
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' || r == '_' || r == '.' && i > 0 {
			iri = append(iri, text[i:i+size]...)
		} else {
			for _, c := range []byte(text[i : i+size]) {
				iri = append(iri, '%', hex[c>>4], hex[c&15])
			}
		}
		i += size
	}
	return iri
}

// appendID appends the end of a row's IRI.
func (t *Table) appendID(iri []byte, row int) []byte {
	if t.parent != nil && len(t.key) == 0 {
		iri = append(t.parent.appendID(iri, int(t.holders[row]>>32)), ';')
		return strconv.AppendUint(iri, uint64(uint32(t.holders[row])), 10)
	}
	for i, c := range t.key {
		if i > 0 {
			iri = append(iri, ';')
		}
		if text, ok := t.cell(c, row); ok {
			iri = appendKey(iri, text)
		}
	}
	if t.twins != nil && t.twins[row] != 0 {
		if len(t.key) > 0 {
			iri = append(iri, '~')
		}
		iri = strconv.AppendUint(iri, t.twins[row], 10)
	}
	return iri
}

func appendKey(iri []byte, value string) []byte {
	if value == "" {
		return append(iri, "''"...) // which is not a missing value
	}
	return appendEscaped(iri, value)
}

func (t *Table) node(buffer []byte, row int) rdf.Term {
	return rdf.Term(t.appendID(append(append(buffer[:0], t.Class...), '/'), row))
}

// Prefixes returns a prefix for the predicates of each table whose name can be one.
func (f *File) Prefixes() map[string]string {
	prefixes, taken := map[string]string{}, rdf.WellKnownPrefixes()
	for _, t := range f.Tables {
		prefix := strings.Join(strings.FieldsFunc(t.Name, func(r rune) bool { return !rdf.IsNameChar(r) }), "_")
		if first, _ := utf8.DecodeRuneInString(prefix); prefix != "" && rdf.IsNameStart(first) && taken[prefix] == "" {
			prefixes[prefix] = string(t.Class) + "#"
		}
	}
	return prefixes
}

// Statements emits what a file states, once [Connect] has seen it. Progress hears which share of it is done.
func (f *File) Statements(ctx context.Context, progress func(share float64), emit func(rdf.Quad) error) error {
	if err := f.load(ctx); err != nil {
		return err
	}
	done, total := 0, 0
	for _, t := range f.Tables {
		total += t.size
	}
	for _, t := range f.Tables {
		s := &speller{Table: t, emit: emit}
		if err := s.begin(ctx); err != nil {
			return err
		}
		for row := 0; row < t.size && s.err == nil; row++ {
			if done++; done%1024 == 0 {
				progress(float64(done) / float64(total))
				s.err = ctx.Err()
			}
			s.spell(row)
		}
		if s.err != nil {
			return s.err
		}
	}
	return nil
}

// A speller states the rows of one table, in their order.
type speller struct {
	*Table
	emit func(rdf.Quad) error
	err  error

	predicates []rdf.Term
	suffixes   []string             // what follows the text of each column's literals
	next       []int                // each column's next cell
	links      map[int][]*following // by the number of their first column
	member     rdf.Term             // the predicate from the parent
	buffer     []byte
}

func (s *speller) state(subject, predicate, object rdf.Term) {
	if s.err == nil {
		s.err = s.emit(rdf.Quad{S: subject, P: predicate, O: object})
	}
}

// begin states the names of the class and the predicates.
func (s *speller) begin(ctx context.Context) error {
	label := s.Name
	if s.parent != nil {
		label, s.member = s.Member, s.parent.LinkPredicate([]string{s.Member})
		s.state(s.member, rdf.Label, rdf.Literal(label))
	}
	s.state(s.Class, rdf.Label, rdf.Literal(label))
	hidden := s.hiddenLabels()
	for _, c := range s.Columns {
		predicate := s.Predicate(c.Name)
		s.predicates = append(s.predicates, predicate)
		s.suffixes = append(s.suffixes, string(rdf.TypedLiteral("", c.Datatype))[1:])
		s.state(predicate, rdf.Label, rdf.Literal(c.Name))
		if hidden[c] != "" {
			s.state(predicate, hiddenLabel, rdf.Literal(hidden[c]))
		}
	}
	s.next, s.links = make([]int, len(s.Columns)), map[int][]*following{}
	for _, link := range s.Links {
		f, err := s.follow(ctx, link)
		if err != nil { // the file that it leads to is broken or has changed, and the link returns with it
			s.file.Signature = 0
			continue
		}
		first := slices.Index(s.Columns, f.from[0])
		s.links[first] = append(s.links[first], f)
		s.state(f.predicate, rdf.Label, rdf.Literal(strings.Join(link.Columns, ", ")))
	}
	s.buffer = make([]byte, 0, 1024)
	return cmp.Or(s.err, ctx.Err())
}

func (s *speller) spell(row int) {
	node := s.node(s.buffer, row)
	if s.parent != nil {
		s.state(s.parent.node(s.buffer, int(s.holders[row]>>32)), s.member, node)
	}
	s.state(node, rdf.Type, s.Class)
	for j, c := range s.Columns {
		for ; s.next[j] < len(c.cells) && c.row(s.next[j]) == row; s.next[j]++ {
			text, ok := s.cell(c, s.next[j])
			switch {
			case !ok:
				continue
			case c.Datatype == rdf.XSDString, c.strays[s.next[j]]:
				s.state(node, s.predicates[j], rdf.Literal(text))
			default: // no such value has a character to escape
				s.state(node, s.predicates[j], rdf.Term(`"`+text+s.suffixes[j]))
			}
			for _, f := range s.links[j] {
				for target := range f.targets(s.buffer, s.next[j]) {
					s.state(node, f.predicate, target)
				}
			}
		}
	}
}
