package join

import (
	"cmp"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

const (
	// Once the heuristic has a tree, it tries further starts while it has fewer than maxGuesses, and has
	// done less than guessWork.
	maxGuesses = 10
	guessWork  = 50_000
)

// Guess yields good trees for a reading of three names or more, in a time that does not double with each.
// It is the shortest-path heuristic for Steiner trees: start at a match of the rarest name, and add the
// cheapest path from the tree so far to a term that it lacks, until it lacks none.
//
// It has a budget of its own, of which it returns what is left. To run out leaves the search as it was.
func (s *Search) Guess(work int, yield func(*Tree)) (left int) {
	if s.finished || s.names.len() < 3 || work <= 0 {
		return work
	}
	before := *s.job
	s.job.Work = work
	s.guess(yield)
	left, s.job.Work, s.job.Truncated = s.job.Work, before.Work, before.Truncated
	return left
}

func (s *Search) guess(yield func(*Tree)) {
	g := grower{Search: s, named: map[graph.NodeID][]offer{}}
	starts, unique := g.gatherMatches()
	began, found, apart := s.job.Work, 0, true
	for _, start := range starts {
		if !s.job.spend(1) || found >= maxGuesses || found > 0 && began-s.job.Work > guessWork {
			return
		}
		tree, connected := g.grow(start)
		if apart = apart && !connected; tree != nil {
			found, s.job.Connected = found+1, true
			s.finished = unique && g.isOnlyTree(tree)
			yield(tree)
		}
	}
	s.finished = s.finished || apart && s.leaders == s.all && len(starts) <= maxLeaderNodes && s.job.spend(0) && !s.sharesAValue()
}

// A grower grows one tree at a time. It uses states with no terms, for Dijkstra's search from the tree.
type grower struct {
	*Search
	named map[graph.NodeID][]offer // the matches of the leaders

	paths   *arena
	tree    Tree
	lacking termSet
	offers  [reading.MaxTerms]offer // for each term that is lacking, the cheapest match seen
}

// An offer is a way to cover a term.
type offer struct {
	Cover
	term   int
	excess cost.Cost // of the match, over the term's floor
	at     stateID   // its node
	total  cost.Cost // of the match and the path to it
}

// gatherMatches lists the matches of the leaders. It returns those of the rarest, cheapest first, and
// whether every term is a name with just one.
func (g *grower) gatherMatches() (starts []offer, unique bool) {
	matches := 0
	for i := range g.leaders.each {
		term := g.reading.Terms[i]
		g.hitsBetween(i, -1, cost.Never, func(h reading.Hit) bool {
			for t := range g.view.Holders(h.ID) {
				if 1<<i == g.rarest && len(starts) > maxLeaderNodes || !g.job.spend(1) {
					return false
				}
				text, place := g.nameCost(term, h, t)
				o := offer{Cover: Cover{t.S, t}, term: i, excess: text + place}
				if !slices.ContainsFunc(g.named[t.S], func(other offer) bool { return other.term == i }) {
					matches++
				}
				if g.named[t.S] = append(g.named[t.S], o); 1<<i == g.rarest {
					starts = append(starts, o)
				}
			}
			return true
		})
	}
	slices.SortFunc(starts, func(a, b offer) int {
		return cmp.Or(cmp.Compare(a.excess, b.excess), g.view.CompareTriples(a.Triple, b.Triple))
	})
	return starts, g.leaders == g.all && matches == g.all.len()
}

// grow returns the tree that grows from a match, or nil, and false if it is sure that there is none.
func (g *grower) grow(start offer) (_ *Tree, connected bool) {
	g.paths = newArena(g.job.Account)
	defer g.paths.release()
	g.tree = g.newTree()
	g.lacking = g.all &^ g.predicates
	for i := range g.offers {
		g.offers[i].total = cost.Never
	}
	start.at = g.arrive(start.Node, 0, arc{})
	g.accept(start)
	for queue := &g.paths.queues[0]; g.lacking != 0; {
		best := offer{total: cost.Never}
		for i := range g.lacking.each {
			if g.offers[i].total < best.total {
				best = g.offers[i]
			}
		}
		key := cost.Never
		if !queue.isEmpty() {
			key, _ = queue.first()
		}
		switch {
		case !g.job.spend(1) || len(g.tree.Steps) > maxSteps:
			return nil, true
		case key < best.total:
			g.visit(key, queue.pop())
		case best.total < cost.Never:
			g.accept(best)
		default:
			return nil, false
		}
	}
	if !g.coverPredicates() {
		return nil, true
	}
	g.price()
	return &g.tree, true
}

// arrive notes a path to a node, if it is the cheapest so far.
func (g *grower) arrive(n graph.NodeID, total cost.Cost, by arc) stateID {
	id, _ := g.paths.stateAt(n, 0, false)
	st := &g.paths.states[id]
	if total >= st.best {
		return id
	}
	st.best, st.arcs = total, arcID(len(g.paths.arcs))
	g.paths.arcs = spill.Append(g.job.Account, g.paths.arcs, by)
	g.paths.queues[0].push(g.job.Account, total, id)
	for _, o := range g.named[n] {
		g.note(o, id)
	}
	return id
}

func (g *grower) note(o offer, at stateID) {
	if o.at, o.total = at, g.paths.states[at].best+o.excess; o.total < g.offers[o.term].total {
		g.offers[o.term] = o
	}
}

// visit takes a state off the queue. It comes up twice: at the cost of its path, to be searched for
// matches, and with its toll, to be opened. The tree's own nodes have no toll.
func (g *grower) visit(key cost.Cost, id stateID) {
	st := &g.paths.states[id]
	n := st.node
	if key == st.best {
		g.noteFollowers(n, id)
		if st.toll = 0; !st.inTree {
			st.toll = g.tollAt(n)
		}
		if st.toll > 0 {
			g.paths.queues[0].push(g.job.Account, key+st.toll, id)
		}
	}
	if key != st.best+st.toll {
		return
	}
	for t := range g.view.FactsBy(n, g.view.NoInstances) {
		if !g.job.spend(1) {
			return
		} else if g.joinsEntities(t) {
			g.arrive(schema.OtherEnd(t, n), key+cost.Edge, arc{from: id, triple: t})
		}
	}
}

func (s *Search) joinsEntities(t graph.Triple) bool {
	return t.S != t.O && t.P != s.view.Type && s.graph.Kind(t.O) != rdf.KindLiteral
}

// noteFollowers notes the matches at a node of the classes, and of the names that do not lead.
func (g *grower) noteFollowers(n graph.NodeID, id stateID) {
	for i := range (g.lacking &^ g.leaders).each {
		if term := g.reading.Terms[i]; term.Kind == reading.Name {
			g.matchesAt(n, i, func(h reading.Hit, t graph.Triple) {
				text, place := g.nameCost(term, h, t)
				g.note(offer{Cover: Cover{n, t}, term: i, excess: text + place}, id)
			})
		} else if t, excess := g.classOf(n, i); excess < cost.Never {
			g.note(offer{Cover: Cover{n, t}, term: i, excess: excess}, id)
		}
	}
}

// accept adds a match to the tree, with the path to it. The search goes on from the new nodes at no cost.
func (g *grower) accept(o offer) {
	g.tree.Covers[o.term], g.tree.Cost, g.lacking = o.Cover, g.tree.Cost+o.excess, g.lacking&^(1<<o.term)
	for id := o.at; id != 0 && !g.paths.states[id].inTree; {
		st := &g.paths.states[id]
		by := g.paths.arcs[st.arcs]
		if st.inTree = true; by.from != 0 {
			g.tree.Steps = append(g.tree.Steps, by.triple)
		}
		g.arrive(st.node, 0, arc{})
		id = by.from
	}
}

// nodes returns the nodes of the tree, each with its number of steps.
func (g *grower) nodes() (nodes []graph.NodeID, steps map[graph.NodeID]int) {
	first := g.tree.Covers[g.rarest.first()].Node
	nodes, steps = []graph.NodeID{first}, map[graph.NodeID]int{first: 0}
	for _, step := range g.tree.Steps {
		for _, n := range [...]graph.NodeID{step.S, step.O} {
			if _, ok := steps[n]; !ok {
				nodes = append(nodes, n)
			}
			steps[n]++
		}
	}
	return nodes, steps
}

// coverPredicates gives each predicate term the cheapest fact at a node of the tree, and reports whether
// there was one for each. A fact between two neighbours in the tree takes the place of their step.
func (g *grower) coverPredicates() bool {
	t := &g.tree
	for i := range g.predicates.each {
		nodes, steps := g.nodes()
		best, least, bestExcess := graph.Triple{}, cost.Never, cost.Never
		for _, n := range nodes {
			for fact := range g.view.FactsBy(n, g.view.NoInstances) {
				if !g.job.spend(1) {
					return false
				}
				excess, ok := g.predicateCost(i, fact.P)
				parallel := func(other graph.Triple) bool { return areParallel(fact, other) }
				if !ok || slices.ContainsFunc(t.Covers, func(c Cover) bool { return parallel(c.Triple) }) {
					continue
				}
				c := excess + cost.Edge
				if _, inTree := steps[schema.OtherEnd(fact, n)]; inTree {
					if c = excess; !slices.ContainsFunc(t.Steps, parallel) {
						continue
					}
				}
				if c < least || c == least && g.view.CompareTriples(fact, best) < 0 {
					best, least, bestExcess = fact, c, excess
				}
			}
		}
		if least == cost.Never {
			return false
		}
		if t.Covers[i], t.Cost = (Cover{best.S, best}), t.Cost+bestExcess; g.graph.Kind(best.O) == rdf.KindLiteral {
			t.Links += cost.Edge
		} else {
			t.addStep(best, true)
		}
	}
	return true
}

// price adds to the tree's cost that of its steps, and the toll of each node that it passes and no name matches.
func (g *grower) price() {
	t := &g.tree
	nodes, steps := g.nodes()
	for i := range g.names.each {
		steps[t.Covers[i].Node] = 0
	}
	for _, n := range nodes {
		if steps[n] > 1 {
			t.Hubs += g.tollAt(n)
		}
	}
	t.Links += cost.Edge * cost.Cost(len(t.Steps))
	t.Cost += t.Links + t.Hubs
	g.addObscurity(t)
}

// isOnlyTree reports whether no other tree connects the same matches. Another would have to leave this
// one at some node and come back to it at a second.
func (g *grower) isOnlyTree(t *Tree) bool {
	joined := map[[2]graph.NodeID]bool{}
	for _, step := range t.Steps {
		joined[[2]graph.NodeID{step.S, step.O}], joined[[2]graph.NodeID{step.O, step.S}] = true, true
	}
	nodes, _ := g.nodes()
	exits := 0
	for _, n := range nodes {
		for fact := range g.view.FactsBy(n, g.view.NoInstances) {
			if !g.job.spend(1) {
				return false
			} else if g.joinsEntities(fact) && !joined[[2]graph.NodeID{fact.S, fact.O}] {
				exits++
				break
			}
		}
	}
	return exits <= 1
}

// sharesAValue reports whether a name matches a literal that several things have, at which a tree may meet.
func (s *Search) sharesAValue() bool {
	return slices.ContainsFunc(s.reading.Terms, func(t *reading.Term) bool {
		return slices.ContainsFunc(t.Hits, func(h reading.Hit) bool {
			return s.graph.Kind(h.ID) == rdf.KindLiteral && s.graph.InDegree(h.ID) > 1
		})
	})
}
