package reader

import "github.com/keytrail/keytrail/internal/rdf"

// recentIRIs remembers a few absolute IRIs that have been checked. Statements repeat their subjects,
// predicates, classes and datatypes, and finding one here spares the check and an allocation.
type recentIRIs [64]rdf.Term

// slot returns the place for an IRI of that length which ends with tail.
func (r *recentIRIs) slot(length int, tail []byte) *rdf.Term {
	hash := uint(length)
	for _, c := range tail[max(0, len(tail)-3):] {
		hash = hash*31 + uint(c)
	}
	return &r[hash%uint(len(r))]
}
