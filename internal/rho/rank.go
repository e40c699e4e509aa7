package rho

import (
	"cmp"
	"math"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/trail"
)

// Len returns the number of edges in all of a's paths.
func (a Association) Len() int {
	n := 0
	for _, w := range a.Paths {
		n += w.Len()
	}
	return n
}

// Score is 1/(length + commonness). Commonness is below 1, so shorter always scores higher.
func (a Association) Score() float64 { return 1 / (float64(a.Len()) + a.commonness) }

func compare(a, b Association) int {
	return cmp.Or(cmp.Compare(a.Len(), b.Len()), cmp.Compare(a.commonness, b.commonness), cmp.Compare(a.crowd, b.crowd))
}

// A band is a range of commonness. At one length, what links the ends comes before a class that they
// share, and that before a mere likeness.
type band struct{ from, to float64 }

var (
	linkBand     = band{0, 0.5}
	classBand    = band{0.5, 0.75}
	parallelBand = band{0.75, 1}
)

// place returns the commonness of something that is one among 2^bits.
func (b band) place(bits float64) float64 {
	const halfway = 4 // bits
	return b.from + (b.to-b.from)*bits/(bits+halfway)
}

func bits(count int) float64 { return math.Log2(float64(max(count, 1))) }

func degree(g *graph.Graph, n graph.NodeID) int { return g.InDegree(n) + g.OutDegree(n) }

// crowding sums the bits of the degrees of the nodes that a walk passes through.
func crowding(g *graph.Graph, w trail.Walk) float64 {
	sum := 0.0
	for i := 1; i < w.Len(); i++ {
		sum += bits(degree(g, w.Node(i)))
	}
	return sum
}

// maxTier is how many more associations of one length a strand offers than can be kept. Past that the
// ranking is of those offered, and the result is truncated in any case.
const maxTier = 1 << 11

// A ranking keeps the best of the associations offered.
type ranking struct {
	limit, maxLength int
	kept             []Association
	truncated        bool
}

func (r *ranking) offer(a Association) {
	if a.Len() > r.maxLength {
		r.truncated = true
		return
	}
	if r.kept = append(r.kept, a); len(r.kept) > 2*r.limit+64 {
		r.trim()
	}
}

func (r *ranking) trim() {
	slices.SortStableFunc(r.kept, compare)
	if len(r.kept) > r.limit {
		r.kept, r.truncated = r.kept[:r.limit], true
	}
}

// quota returns how many associations of a length are worth offering. Beyond the length bound, or
// behind a full list, one is enough: it shows that the result is truncated.
func (r *ranking) quota(length int) int {
	r.trim()
	if length > r.maxLength || len(r.kept) == r.limit && (r.limit == 0 || r.kept[r.limit-1].Len() < length) {
		return 1
	}
	return r.limit + maxTier
}

// settled reports whether associations of this length or more can make no difference.
func (r *ranking) settled(length int) bool {
	return length == trail.Unbounded || r.quota(length) == 1 && r.truncated
}
