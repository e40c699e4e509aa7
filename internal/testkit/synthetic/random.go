package synthetic

import (
	"math"
	"math/rand/v2"
)

// A purpose keeps apart the random streams of things that have the same number.
type purpose uint64

const (
	forPaper purpose = iota
	forTitle
	forPerson
	forGroup
	forQuery
	forOrder
)

// A random is a stream of draws that is cheap enough to start afresh for each thing.
type random struct{ source rand.PCG }

func (b Bibliography) random(p purpose, n int) random {
	const odd = 0x9e3779b97f4a7c15 // spreads neighbouring numbers over all bits
	var r random
	r.source.Seed(b.Seed*odd+uint64(p), uint64(n)*odd)
	r.source.Seed(r.source.Uint64(), r.source.Uint64())
	return r
}

// fraction draws from [0, 1).
func (r *random) fraction() float64 { return float64(r.source.Uint64()>>11) / (1 << 53) }

func (r *random) chance(p float64) bool { return r.fraction() < p }

// below draws evenly from [0, n).
func (r *random) below(n int) int { return int(r.fraction() * float64(n)) }

// skewed draws from [0, n), and favours low numbers the more, the greater the power.
func (r *random) skewed(n int, power float64) int {
	return int(math.Pow(r.fraction(), power) * float64(n))
}

// zipf draws a rank from [0, n) with a chance in proportion to 1/(rank+offset).
func (r *random) zipf(n int, offset float64) int {
	return min(n-1, int(offset*(math.Pow(float64(n)/offset+1, r.fraction())-1)))
}

func (r *random) pick(words []string) string { return words[r.below(len(words))] }
