package rho

import (
	"cmp"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/trail"
)

// sharedClasses is the part of ρ-iso that says what both ends are: for each class that they share, the
// two paths up to it.
type sharedClasses struct {
	*relater
	taxonomy *taxonomy
	done     bool
}

func (r *relater) sharedClasses(s *taxonomy) strand { return &sharedClasses{relater: r, taxonomy: s} }

func (c *sharedClasses) length() int {
	if c.done {
		return trail.Unbounded
	}
	return 2
}

// advance offers all lengths at once, as the classes are few.
func (c *sharedClasses) advance(best *ranking) error {
	c.done = true
	for _, a := range c.A {
		for _, b := range c.B {
			if a == b || c.mirrored(a, b) {
				continue
			}
			if err := c.offerClasses(a, b, best); err != nil {
				return err
			}
		}
	}
	return nil
}

// offerClasses goes from the specific to the general. It reaches a class by way of a shared class below
// it where there is one, so that two painters are never closer as artists than as painters.
func (c *sharedClasses) offerClasses(a, b graph.NodeID, best *ranking) error {
	s := c.taxonomy
	shared := common(s.classesOf(a), s.classesOf(b))
	if len(shared) == 0 {
		return nil
	}
	depths := make(map[graph.NodeID]int, len(shared))
	for _, class := range shared {
		if err := c.ctx.Err(); err != nil {
			return err
		}
		depths[class] = len(s.above(class))
	}
	slices.SortStableFunc(shared, func(x, y graph.NodeID) int { return cmp.Compare(depths[y], depths[x]) })
	fromBelow, upA, upB := map[graph.NodeID]Association{}, s.ascentOf(a), s.ascentOf(b)
	for _, class := range shared {
		if err := c.ctx.Err(); err != nil {
			return err
		}
		found, ok := fromBelow[class]
		if !ok {
			found.Paths = []trail.Walk{upA.to(class, s.isA), upB.to(class, s.isA)}
		}
		found.Kind, found.Via, found.commonness = Iso, class, classBand.place(bits(s.extent(class)))
		best.offer(found)
		for _, e := range s.subclasses.Parents(class) {
			depth, isShared := depths[e.Node()]
			if isShared && depth < depths[class] && found.Len()+len(found.Paths) > fromBelow[e.Node()].Len() {
				fromBelow[e.Node()] = found.extended(trail.Step{Predicate: e.Predicate(), Node: e.Node()})
			}
		}
	}
	return nil
}

func (a Association) extended(step trail.Step) (longer Association) {
	for _, w := range a.Paths {
		longer.Paths = append(longer.Paths, trail.Walk{Start: w.Start, Steps: append(slices.Clip(w.Steps), step)})
	}
	return longer
}

// An ascent has, for each class of a node, the last edge of a shortest path up to it.
type ascent struct {
	node    graph.NodeID
	arrival map[graph.NodeID]graph.Triple
}

func (s *taxonomy) ascentOf(node graph.NodeID) ascent {
	a := ascent{node, map[graph.NodeID]graph.Triple{}}
	var direct []graph.NodeID
	for _, e := range graph.With(s.graph.Out(node), s.isA) {
		direct, a.arrival[e.Node()] = append(direct, e.Node()), graph.Triple{S: node, P: s.isA, O: e.Node()}
	}
	for class := range s.subclasses.Above(direct...) {
		for _, e := range s.subclasses.Parents(class) {
			if len(a.arrival) >= maxHierarchy {
				return a
			} else if _, known := a.arrival[e.Node()]; !known {
				a.arrival[e.Node()] = graph.Triple{S: class, P: e.Predicate(), O: e.Node()}
			}
		}
	}
	return a
}

// to returns the path up to one of the node's classes.
func (a ascent) to(class, isA graph.NodeID) trail.Walk {
	w := trail.Walk{Start: a.node}
	for e := a.arrival[class]; ; e = a.arrival[e.S] {
		if w.Steps = append(w.Steps, trail.Step{Predicate: e.P, Node: e.O}); e.P == isA {
			slices.Reverse(w.Steps)
			return w
		}
	}
}

// parallels is the rest of ρ-iso. Each path from A is a template, which paths from B match with
// related predicates and like nodes. Paths that have come to the same node end there.
type parallels struct {
	*relater
	taxonomy *taxonomy
	fromA    *trail.Cursor
	ended    bool
}

// maxTemplates is how many paths of one length from A are tried.
const maxTemplates = 1 << 12

func (r *relater) parallels(s *taxonomy) strand {
	notType := trail.Where(func(p graph.NodeID) bool { return p != s.isA })
	q := trail.Query{From: trail.Only(r.A...), Mode: trail.Simple, Predicates: notType}
	return &parallels{relater: r, taxonomy: s, fromA: r.open(r.graph, q)}
}

func (p *parallels) length() int {
	if p.ended || p.fromA.Length() == trail.Unbounded {
		return trail.Unbounded
	}
	return 2 * p.fromA.Length()
}

func (p *parallels) advance(best *ranking) (err error) {
	quota, templates := best.quota(p.length()), 0
	p.ended = true // unless a pair is found: every longer pair begins with one of this length
	p.fromA.Advance(func(a trail.Walk) bool {
		for b, failure := range trail.List(p.ctx, p.graph, p.matching(a)) {
			if err = failure; err != nil {
				return false
			}
			if p.ended = false; !p.mirrored(a.Start, b.Start) && (p.Hidden == nil || !p.Hidden(a.End()) && !p.Hidden(b.End())) {
				best.offer(p.associate(a, b))
				if quota--; quota == 0 {
					return false
				}
			}
		}
		if templates++; templates > maxTemplates {
			err = trail.ErrBudget
		}
		err = cmp.Or(p.ctx.Err(), err)
		return err == nil
	})
	return cmp.Or(err, p.fromA.Err())
}

// matching returns the query for the paths from B that are like a.
func (p *parallels) matching(a trail.Walk) trail.Query {
	var template []trail.Pattern
	for i, step := range a.Steps {
		last := i == a.Len()-1
		// One test may read a thousand classes, which is too much to wait for the lister's next look at the context.
		like := func(n graph.NodeID) bool {
			return (last || n != step.Node) && p.ctx.Err() == nil && p.taxonomy.likeness(step.Node, n) > 0
		}
		template = append(template, trail.Edge(p.taxonomy.related(step.Predicate)), trail.Node(trail.Where(like)))
	}
	others := slices.DeleteFunc(slices.Clone(p.B), func(n graph.NodeID) bool { return n == a.Start })
	return trail.Query{
		From: trail.Only(others...), Mode: trail.Simple, MinLength: a.Len(), MaxLength: a.Len(), Budget: p.Budget,
		Filter: trail.Matches(trail.Sequence(template...)),
	}
}

func (p *parallels) associate(a, b trail.Walk) Association {
	const relatedPredicate = 2 // bits, for a predicate that is not the very same
	sum := 0.0
	for i, step := range a.Steps {
		if sum += bits(p.taxonomy.likeness(step.Node, b.Steps[i].Node)); step.Predicate != b.Steps[i].Predicate {
			sum += relatedPredicate
		}
	}
	return Association{Kind: Iso, Paths: []trail.Walk{a, b}, commonness: parallelBand.place(sum / float64(a.Len()))}
}
