package textbook

import (
	"slices"

	"github.com/keytrail/keytrail/internal/rdf"
)

// An Answer is a root with a shortest path to each word.
type Answer struct {
	Cost  int          // the edges of all paths
	Paths [][]rdf.Term // each begins at the root
}

// Stop says how far the expansions go. The costs of the answers are the same either way.
type Stop bool

// The two ways to stop.
const (
	AtTheEnd Stop = false // each word reaches all that it can
	Early    Stop = true  // as soon as no other root can enter the top k
)

// Search returns the k cheapest answers that cover all words of a query.
func (g *Graph) Search(query string, k int, stop Stop) []Answer {
	s := search{Graph: g, k: k}
	defer s.reset()
	s.start(words(query))
	for radius := 0; ; radius++ {
		// A node that some word has yet to reach costs more than the radius.
		settled := len(s.best) == k && s.best[k-1].cost <= radius+1
		if stop == Early && settled || !s.expand() {
			return s.answers()
		}
	}
}

// An expansion is the breadth-first search from the nodes that match one word.
type expansion struct {
	level    []int32 // of each node: its distance plus one, or 0 if not reached
	queue    []node  // all that were reached
	frontier int     // where in the queue the last round begins
}

type root struct {
	node node
	cost int
}

type search struct {
	*Graph
	k     int
	words []*expansion
	best  []root // cheapest first
}

func (s *search) start(words []string) {
	for len(s.expansions) < len(words) {
		s.expansions = append(s.expansions, &expansion{level: make([]int32, len(s.terms))})
	}
	s.words = s.expansions[:len(words)]
	for i, e := range s.words {
		s.reach(e, s.matches[words[i]], 1)
	}
}

// expand takes every word one edge further, and reports whether any had somewhere to start from.
func (s *search) expand() (moved bool) {
	for _, e := range s.words {
		frontier := e.queue[e.frontier:]
		e.frontier = len(e.queue)
		for _, n := range frontier {
			s.reach(e, s.around(n), e.level[n]+1)
		}
		moved = moved || len(frontier) > 0
	}
	return moved
}

func (s *search) reach(e *expansion, nodes []node, level int32) {
	for _, n := range nodes {
		if e.level[n] != 0 {
			continue
		}
		e.level[n], e.queue = level, append(e.queue, n)
		if s.reachedBy[n]++; int(s.reachedBy[n]) == len(s.words) {
			s.offer(n)
		}
	}
}

func (s *search) offer(n node) {
	cost := 0
	for _, e := range s.words {
		cost += int(e.level[n]) - 1
	}
	at := len(s.best)
	for at > 0 && s.best[at-1].cost > cost {
		at--
	}
	if at < s.k {
		s.best = slices.Insert(s.best[:min(len(s.best), s.k-1)], at, root{n, cost})
	}
}

func (s *search) answers() []Answer {
	answers := make([]Answer, len(s.best))
	for i, r := range s.best {
		answers[i].Cost = r.cost
		for _, e := range s.words {
			answers[i].Paths = append(answers[i].Paths, s.path(e, r.node))
		}
	}
	return answers
}

// path walks down the levels from n to a node that matches the word.
func (s *search) path(e *expansion, n node) []rdf.Term {
	path := []rdf.Term{s.terms[n]}
	for e.level[n] > 1 {
		next := s.around(n)
		n = next[slices.IndexFunc(next, func(m node) bool { return e.level[m] == e.level[n]-1 })]
		path = append(path, s.terms[n])
	}
	return path
}

// reset clears the scratch space at no greater cost than the search had.
func (s *search) reset() {
	for _, e := range s.words {
		if len(e.queue) > len(e.level)/16 {
			clear(e.level)
			clear(s.reachedBy)
		} else {
			for _, n := range e.queue {
				e.level[n], s.reachedBy[n] = 0, 0
			}
		}
		e.queue, e.frontier = e.queue[:0], 0
	}
}
