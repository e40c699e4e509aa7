package ask

import (
	"cmp"
	"slices"
	"sync"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/templates/summary"
)

// A catalog reads the summary as a graph of kinds and the steps between them. It belongs to one question,
// and reads only the part that the question comes near.
type catalog struct {
	*schema.Schema
	summary *summary.Summary
	view    *schema.View

	kinds  map[kindID]*kind
	owners map[graph.NodeID][]*step
	names  map[graph.NodeID][]name

	hasFewPredicates bool

	folds        map[predicate]*fold
	plumbing     map[predicate]bool
	same         []predicate // the predicates of identity that are in use
	merged       map[*kind]bool
	hasWrongLink func() bool // findWrongLink, run at most once
}

func newCatalog(src Source, tokens []token) *catalog {
	c := &catalog{
		Schema: src.Text.Schema(), summary: src.Summary, view: src.Text.Schema().View(),
		kinds: map[kindID]*kind{}, owners: map[graph.NodeID][]*step{}, names: map[graph.NodeID][]name{},
		folds: map[predicate]*fold{}, plumbing: map[predicate]bool{}, merged: map[*kind]bool{},
	}
	c.same, c.hasFewPredicates = c.identities(), len(c.Graph.Predicates()) <= fewPredicates
	c.hasWrongLink = sync.OnceValue(c.findWrongLink)
	c.findFolds(tokens)
	return c
}

// These keep a question quick in a graph with very many classes.
const (
	maxSubclasses = 128 // whose steps a kind gathers
	maxOwners     = 12  // of a predicate, apart from the kinds that the question names
	fewPredicates = 256 // whose run-together names are looked up in the dictionary
	maxSteps      = 512 // of a kind, each way
)

// A kindID is a class, or else a role that nodes without a class play.
type kindID struct {
	class graph.NodeID
	role  summary.Role
}

// A kind is a set of things, or the values of a column.
type kind struct {
	kindID
	column  *step          // for a column's values
	classes []graph.NodeID // the class and its subclasses, those that have instances
	size    int

	steps  []*step
	routes []route

	quantity *step // its one number, once measured is set
	measured bool
}

// A step follows a predicate from one kind to another. A column is a step to literals, and a link one to things.
type step struct {
	predicate graph.NodeID
	inverse   bool // it goes from object to subject
	from, to  *kind
	back      *step

	many    bool // one node may lead to several
	names   bool // it leads to a name, of which one thing may have several
	always  bool // every node leads to at least one
	triples int
	sorts   [summary.Sorts]int // of a column's values
}

// pair returns a step, with its inverse.
func pair(from *kind, predicate graph.NodeID, to *kind) *step {
	s := &step{predicate: predicate, from: from, to: to}
	s.back = &step{predicate: predicate, inverse: true, from: to, to: from, back: s, many: true}
	return s
}

func (s *step) isColumn() bool { return s.to.column != nil }

// mostly reports whether nearly all of a column's values are of the sorts.
func (s *step) mostly(sorts ...summary.Sort) bool {
	n := 0
	for _, sort := range sorts {
		n += s.sorts[sort]
	}
	return n > 0 && 5*n >= 4*s.triples
}

func (s *step) holdsNumbers() bool {
	return s.mostly(summary.Number, summary.Year, summary.NumberText, summary.YearText)
}
func (s *step) holdsDates() bool { return s.mostly(summary.Date, summary.DateText) }
func (s *step) holdsYears() bool { return s.mostly(summary.Year, summary.YearText) }

func (c *catalog) kind(id kindID) *kind {
	k := c.kinds[id]
	if k != nil {
		return k
	}
	k = &kind{kindID: id}
	c.kinds[id] = k
	if id.class == graph.None {
		k.size = max(1, c.summary.Together(id.role, id.role))
		return k
	}
	seen := 0
	for class := range c.Subclasses.Below(id.class) {
		if n := len(c.Instances(class)); n > 0 {
			k.classes, k.size = append(k.classes, class), k.size+n
		}
		if seen++; len(k.classes) == maxSubclasses || seen == 16*maxSubclasses {
			break
		}
	}
	return k
}

// end returns the kind at one end of a predicate's edges.
func (c *catalog) end(class, predicate graph.NodeID, object bool) *kind {
	if class == graph.None {
		return c.kind(kindID{role: summary.Role{Predicate: predicate, Object: object}})
	}
	return c.kind(kindID{class: class})
}

// fits reports whether a thing of one kind may well be of the other.
func (c *catalog) fits(a, b *kind) bool {
	switch {
	case a == b:
		return true
	case a.column != nil || b.column != nil:
		return false
	case a.class == graph.None && b.class == graph.None:
		return 3*c.summary.Together(a.role, b.role) > min(a.size, b.size)
	}
	return slices.ContainsFunc(a.classes, func(class graph.NodeID) bool { return slices.Contains(b.classes, class) })
}

// steps returns the steps that leave a kind, in an order that does not depend on ids.
func (c *catalog) steps(k *kind) []*step {
	if k.column != nil {
		return []*step{k.column.back}
	}
	if k.steps != nil {
		return k.steps
	}
	k.steps = []*step{}
	type key struct {
		predicate graph.NodeID
		inverse   bool
		other     *kind // nil for literals
	}
	found := map[key]*step{}
	count := func(at key, sort summary.Sort, triples int) {
		if c.isMember(at.predicate) { // rdf:_1 stands for them all
			at.predicate = cmp.Or(c.lookUp(firstMember), at.predicate)
		}
		s := found[at]
		if s == nil {
			s = c.newStep(k, at.predicate, at.other, at.inverse)
			found[at], k.steps = s, append(k.steps, s)
		}
		s.sorts[sort] += triples
		s.triples += triples
		s.back.triples = s.triples
	}
	for p, f := range c.folds {
		for _, l := range f.facts {
			if c.fits(k, l.from) {
				count(key{p, false, l.to}, l.sort, l.facts)
			}
			if l.to != nil && c.fits(k, l.to) {
				count(key{p, true, l.from}, l.sort, l.facts)
			}
		}
	}
	add := func(l summary.Link, inverse bool) bool {
		at := key{l.Predicate, inverse, nil}
		if c.leadsToPlumbing(l) || k.class == graph.None && !c.plays(k, summary.Role{Predicate: l.Predicate, Object: inverse}) {
			return true
		} else if inverse {
			at.other = c.end(l.Subject, l.Predicate, false)
		} else if l.Sort == summary.Node {
			at.other = c.end(l.Object, l.Predicate, true)
		}
		count(at, l.Sort, l.Triples)
		return len(k.steps)%maxSteps != 0
	}
	for _, class := range k.summaryRows() {
		for l := range c.summary.From(class) {
			if !add(l, false) {
				break
			}
		}
		for l := range c.summary.To(class) {
			if !add(l, true) {
				break
			}
		}
	}
	k.steps = withoutBroader(k.steps)
	slices.SortFunc(k.steps, c.compareSteps)
	return k.steps
}

// withoutBroader leaves out a step to a class if the same edges are counted under its subclasses. Where every
// country is typed as a place too, the country of a city would else seem to be any place, such as a river.
func withoutBroader(steps []*step) []*step {
	byPredicate := map[predicate][]*step{}
	for _, s := range steps {
		byPredicate[s.predicate] = append(byPredicate[s.predicate], s)
	}
	return slices.DeleteFunc(steps, func(s *step) bool {
		if len(s.to.classes) < 2 {
			return false
		}
		narrower := 0
		for _, o := range byPredicate[s.predicate] {
			if o.inverse == s.inverse && len(o.to.classes) < len(s.to.classes) && slices.Contains(s.to.classes, o.to.class) {
				narrower += o.triples
			}
		}
		return narrower >= s.triples
	})
}

// summaryRows returns the classes under which the summary counts a kind.
func (k *kind) summaryRows() []graph.NodeID {
	if k.class == graph.None {
		return []graph.NodeID{graph.None}
	}
	return k.classes
}

// plays reports whether more than a stray few of a kind without a class play a role.
func (c *catalog) plays(k *kind, r summary.Role) bool {
	n := c.summary.Together(k.role, r)
	return r == k.role || n > 0 && 20*n >= min(k.size, c.summary.Together(r, r))
}

func (c *catalog) newStep(k *kind, predicate graph.NodeID, other *kind, inverse bool) *step {
	s := pair(k, predicate, other)
	if inverse {
		s = pair(other, predicate, k)
	} else if other == nil {
		s.to = &kind{column: s}
		s.back.from = s.to
	}
	s.names = s.isColumn() && c.isName(predicate)
	holders := 0
	for _, class := range s.from.summaryRows() {
		n, several := c.summary.Use(class, predicate)
		holders, s.many = holders+n, s.many || several
	}
	s.always = s.from.class != graph.None && holders == s.from.size
	if f := c.folds[predicate]; f != nil || c.isMember(predicate) {
		s.always, s.many = false, s.many || f == nil || slices.ContainsFunc(f.ways, func(w *way) bool { return w.many })
	}
	if inverse {
		return s.back
	}
	return s
}

func (c *catalog) compareSteps(a, b *step) int {
	if order := cmp.Or(b.triples-a.triples, b.from.size-a.from.size); order != 0 {
		return order
	}
	term := c.Graph.Term
	return cmp.Or(cmp.Compare(term(a.predicate), term(b.predicate)), cmp.Compare(term(a.to.class), term(b.to.class)),
		cmp.Compare(term(a.from.class), term(b.from.class)), cmp.Compare(when(a.inverse, 1), when(b.inverse, 1)))
}

// stepBy returns the commonest step that leaves a kind by a predicate, or nil.
func (c *catalog) stepBy(k *kind, predicate graph.NodeID) *step {
	for _, s := range c.steps(k) {
		if s.predicate == predicate && !s.inverse {
			return s
		}
	}
	return nil
}

// stepsBy returns one step by a predicate for each of the largest kinds that have it.
func (c *catalog) stepsBy(predicate graph.NodeID) []*step {
	steps, known := c.owners[predicate]
	if known {
		return steps
	}
	for class := range c.summary.Owners(predicate) {
		if s := c.stepBy(c.end(class, predicate, false), predicate); s != nil {
			steps = append(steps, s)
		}
		if len(steps) == 4*maxOwners {
			break
		}
	}
	for _, l := range cmp.Or(c.folds[predicate], new(fold)).facts {
		if s := c.stepBy(l.from, predicate); s != nil && !slices.Contains(steps, s) {
			steps = append(steps, s)
		}
	}
	slices.SortFunc(steps, c.compareSteps)
	c.owners[predicate] = steps[:min(len(steps), maxOwners)]
	return c.owners[predicate]
}

// nameless returns the commonest kind of subject that has no class, if such things make up much of the graph.
func (c *catalog) nameless() *kind {
	var best summary.Link
	triples := 0
	for l := range c.summary.From(graph.None) {
		if c.Role(l.Predicate) > schema.Alias && l.Predicate != c.Graph.Lookup(rdf.SubClassOf) && !c.isPlumbing(l.Predicate) {
			triples += l.Triples
			size := func(l summary.Link) int { return c.end(graph.None, l.Predicate, false).size }
			if best.Triples == 0 || size(l) > size(best) {
				best = l
			}
		}
	}
	if 3*triples < c.Graph.TripleCount() || triples == 0 {
		return nil
	}
	return c.end(graph.None, best.Predicate, false)
}

// naming returns the column that gives the things of a kind their names, or nil.
func (c *catalog) naming(k *kind) (best *step) {
	for _, s := range c.steps(k) {
		if role := c.Role(s.predicate); s.isColumn() && role <= schema.OtherName && (best == nil || role < c.Role(best.predicate)) {
			best = s
		}
	}
	return best
}

// A predicate is known by its id.
type predicate = graph.NodeID
