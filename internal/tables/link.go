package tables

import (
	"context"
	"iter"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/tables/spelling"
)

// A Link is a foreign key, declared or guessed.
type Link struct {
	Reference
	Class    rdf.Term `json:"class"` // of the table that it leads to
	Declared bool     `json:"declared"`
	Dangling int      `json:"dangling"` // the values that point at nothing

	target *Table
}

// maxFan is the most rows that one value leads to, where a declared link ends at columns that are no key.
// A value that more rows have counts as dangling.
const maxFan = 16

// An overlap is what the values of a supposed link find.
type overlap struct {
	Found    int `json:"found"`
	Dangling int `json:"dangling"`
	Targets  int `json:"targets"` // the distinct values among those found
}

// A following looks up the values of a link.
type following struct {
	source, target *Table
	from, to       []*Column
	predicate      rdf.Term
	index          *index // nil if every value is the key of a row, which then need not be looked up
	values         []string
}

func newFollowing(source *Table, link Link) *following {
	return &following{
		source: source, target: link.target, from: source.columns(link.Columns), to: link.target.columns(link.To),
		predicate: source.LinkPredicate(link.Columns),
	}
}

// spelt reports whether the link's values alone give the IRIs that it leads to.
func (l Link) spelt() bool {
	return l.Dangling == 0 && len(l.To) == 1 && len(l.target.Key) == 1 && l.To[0] == l.target.Key[0] && l.target.Column(l.To[0]).Unique
}

func (t *Table) follow(ctx context.Context, link Link) (*following, error) {
	f := newFollowing(t, link)
	if !link.spelt() {
		if err := link.target.file.load(ctx); err != nil {
			return nil, err
		}
		f.index = link.target.indexOn(link.To)
	}
	return f, nil
}

// read sets values to those of the i-th cells, as the target would spell them, unless one is missing.
func (f *following) read(i int) (whole bool) {
	f.values, whole = f.source.values(f.values[:0], f.from, i)
	for j, value := range f.values {
		if f.from[j].Datatype != rdf.XSDString {
			continue
		}
		whole = whole && value != ""
		if to := f.to[j].Datatype; to == rdf.XSDInteger || to == rdf.XSDDecimal { // as SQL compares '07' with 7
			if number, ok := spelling.Plain(strings.TrimLeft(strings.TrimSpace(value), "0")); ok {
				f.values[j] = number
			}
		}
	}
	return whole
}

// targets yields the rows that the i-th cells lead to.
func (f *following) targets(buffer []byte, i int) iter.Seq[rdf.Term] {
	return func(yield func(rdf.Term) bool) {
		switch {
		case !f.read(i):
		case f.index == nil:
			yield(rdf.Term(appendKey(append(append(buffer[:0], f.target.Class...), '/'), f.values[0])))
		case f.index.earlier == nil || f.finds():
			for row := range f.index.find(f.values) {
				if !yield(f.target.node(buffer, row)) {
					return
				}
			}
		}
	}
}

// finds reports whether the values that were read last lead anywhere.
func (f *following) finds() bool {
	n := f.index.count(f.values, maxFan+1)
	return n > 0 && (n <= maxFan || f.target.Parent != "" && len(f.target.Key) == 1) // nested rows with one key are one node
}

// digest sums up all that decides a link's overlap.
func (f *following) digest() (sum uint64) {
	for i := range f.from {
		sum = rdf.Mix(rdf.Mix(sum, f.from[i].Digest), f.to[i].Digest)
	}
	return rdf.Mix(sum, xxhash.Sum64String(string(f.target.Class)))
}

// overlap looks up the values. If hasty, it gives up once one in twenty is not found. Both files must be loaded.
func (f *following) overlap(to []string, hasty bool) (o overlap) {
	f.index = f.target.indexOn(to)
	seen := f.target.zeros(f.target.size/64 + 1)
	for i := range f.from[0].cells {
		if !f.read(i) {
			continue
		}
		if !f.finds() {
			if o.Dangling++; hasty && o.Dangling > len(f.from[0].cells)/20 {
				return overlap{Dangling: f.from[0].Values} // whatever the order of the rows
			}
			continue
		}
		o.Found++
		for row := range f.index.find(f.values) {
			if bit := uint64(1) << (row % 64); seen[row/64]&bit == 0 {
				seen[row/64] |= bit
				o.Targets++
			}
			break
		}
	}
	return o
}
