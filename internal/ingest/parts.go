package ingest

import (
	"github.com/cespare/xxhash/v2"

	"github.com/keytrail/keytrail/internal/rdf"
)

// To compare a large table with the store takes several times as long as to read it, and most edits
// touch few rows. So its statements are dealt by subject into parts, whose sums are stored, and only
// the parts whose sums have changed are compared.
const (
	partCount = 128
	minParted = 5000 // statements, below which the sums are not worth storing
)

func partOf(subject rdf.Term) int { return int(xxhash.Sum64String(string(subject)) % partCount) }

// A tally sums up statements by part, whatever their order.
type tally struct {
	sums    [partCount]uint64
	count   int
	subject rdf.Term // the last one, and its hash
	hash    uint64
}

func (t *tally) add(q rdf.Quad) {
	if q.S != t.subject {
		t.subject, t.hash = q.S, xxhash.Sum64String(string(q.S))
	}
	// Multiplying and shifting ties each term to its place, which a plain sum would not.
	sum := t.hash
	for _, term := range [...]rdf.Term{q.P, q.O} {
		sum = (sum ^ xxhash.Sum64String(string(term))) * 0x9E3779B97F4A7C15
		sum ^= sum >> 29
	}
	t.sums[t.hash%partCount] += sum
	t.count++
}

func (t *tally) total() (sum uint64) {
	for _, part := range t.sums {
		sum += part
	}
	return sum
}

// changed returns the test for the subjects in the parts whose sums were others before, or nil if those
// are so many that it is quicker to compare all.
func (t *tally) changed(before []uint64) func(subject rdf.Term) bool {
	n := 0
	for part, sum := range before {
		if sum != t.sums[part] {
			n++
		}
	}
	if n > partCount/4 {
		return nil
	}
	return func(subject rdf.Term) bool { part := partOf(subject); return before[part] != t.sums[part] }
}
