package synthetic

import (
	"math"
	"slices"
)

const (
	firstYear, lastYear = 1975, 2024
	triplesPerPaper     = 11 // roughly; it only spreads the years
	groupSize           = 24 // people with neighbouring numbers work together
	recentPapers        = 2000
)

// A Paper is the structure of one publication; [Bibliography.Title] has its text.
type Paper struct {
	Number  int
	Year    int
	Venue   int
	Authors []int
	Cites   []int // earlier papers

	hasDOI    bool
	newPerson bool // this is the first paper of Authors[0]
	newVenue  bool
}

// The field grows with its papers: these count the people and venues of the first n papers.
func peopleOf(n int) int { return (3*n + 4) / 5 }
func venuesOf(n int) int { return int(math.Ceil(2*math.Sqrt(float64(n)))) / 2 }

// Paper returns paper n, counting from 0.
func (b Bibliography) Paper(n int) Paper {
	r := b.random(forPaper, n)
	people, venues := peopleOf(n+1), venuesOf(n+1)
	p := Paper{
		Number:    n,
		Year:      b.year(n),
		hasDOI:    r.chance(0.85),
		newPerson: people > peopleOf(n),
		newVenue:  venues > venuesOf(n),
	}
	p.Authors = drawAuthors(&r, people, p.newPerson)
	p.Cites = drawCitations(&r, n)
	switch {
	case p.newVenue:
		p.Venue = venues - 1
	case r.chance(0.5): // a group has its favourite venue
		group := b.random(forGroup, p.Authors[0]/groupSize)
		p.Venue = group.skewed(max(1, venuesOf(p.Authors[0])), 1.5)
	default:
		p.Venue = r.skewed(venues, 1.5)
	}
	return p
}

// year lets each year have more papers than the one before.
func (b Bibliography) year(n int) int {
	share := float64(n) * triplesPerPaper / float64(max(b.Triples, 1))
	return min(firstYear+int(math.Cbrt(share)*(lastYear-firstYear+1)), lastYear)
}

// drawAuthors gives three authors on average: some from the first one's group, some prolific.
func drawAuthors(r *random, people int, newcomer bool) []int {
	const skew = 1.6
	first := people - 1
	if !newcomer {
		first = r.skewed(people, skew)
	}
	authors := append(make([]int, 0, 6), first)
	for range r.below(3) + r.below(3) {
		other := r.skewed(people, skew)
		if r.chance(0.5) {
			other = max(0, first-1-r.below(groupSize))
		}
		authors = appendNew(authors, other)
	}
	return authors
}

// drawCitations leaves most papers without references, as DBLP does. The rest cite recent work and classics.
func drawCitations(r *random, n int) []int {
	if n == 0 || !r.chance(0.4) {
		return nil
	}
	cites := make([]int, 0, 8)
	for range 1 + r.below(8) {
		cited := r.skewed(n, 2)
		if r.chance(0.5) {
			cited = n - 1 - r.below(min(n, recentPapers))
		}
		cites = appendNew(cites, cited)
	}
	return cites
}

func appendNew(list []int, n int) []int {
	if slices.Contains(list, n) {
		return list
	}
	return append(list, n)
}
