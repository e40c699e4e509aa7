package ask

import (
	"iter"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/templates/summary"
)

// The summary counts stored triples, but a question is about facts, which plumbing may store as several
// (see [schema.View]). For such a predicate the catalog has steps that lead past the plumbing, and the
// printer spells each way in which it is stored. The ways are known for sure, so no row is lost. The
// kinds at the steps' ends are read off a sample.

// A way is how one sort of plumbing stores a fact.
type way struct {
	// mark is the predicate by which the plumbing is known. A wrapper has it. A statement has it too, with
	// the fact's predicate for its object.
	mark string
	// ends are the predicates that lead from a statement to one end of its fact. A wrapper has none.
	ends []string
	// pattern is SPARQL for the fact ?s ?p ?o.
	pattern string
	// filled is a condition that keeps ?o from being a wrapper with nothing in it, which lacks the mark.
	filled string
	many   bool // one subject is likely to have several
}

const (
	firstMember   = "rdf:_1"
	memberPattern = "?member ?o . FILTER (STRSTARTS(STR(?member), STR(rdf:_)))"
)

var ways = [...]way{
	{mark: "rdf:first", pattern: "?s ?p/rdf:rest*/rdf:first ?o .", filled: "(?o != rdf:nil)", many: true},
	{mark: firstMember, pattern: "?s ?p ?container . ?container " + memberPattern, filled: "NOT EXISTS { ?o a rdf:Seq }", many: true},
	{mark: "skosxl:literalForm", pattern: "?s ?p/skosxl:literalForm ?o ."},
	{mark: "rdf:value", pattern: "?s ?p/rdf:value ?o ."},
	{mark: "owl:onProperty"}, // a restriction is no superclass worth listing
	{
		mark: "owl:onProperty", ends: []string{"owl:someValuesFrom", "owl:hasValue"}, many: true,
		pattern: "?s (a|rdfs:subClassOf|owl:equivalentClass)/(owl:intersectionOf/rdf:rest*/rdf:first)? " +
			"[ owl:onProperty ?p ; owl:someValuesFrom|owl:hasValue ?o ] .",
	},
	{mark: "rdf:predicate", ends: []string{"rdf:subject"}, many: true, pattern: "[] rdf:subject ?s ; rdf:predicate ?p ; rdf:object ?o ."},
}

var wellKnown = sync.OnceValue(rdf.WellKnownPrefixes)

// standard returns the IRI for a prefixed name of a well-known vocabulary.
func standard(name string) rdf.Term {
	prefix, local, _ := strings.Cut(name, ":")
	return rdf.Term(wellKnown()[prefix] + local)
}

func (c *catalog) lookUp(name string) graph.NodeID { return c.Graph.Lookup(standard(name)) }

// A fold is what is known of a predicate whose facts are not all plain triples.
type fold struct {
	ways     []*way
	wrappers map[graph.NodeID]bool // the classes of its objects that are mostly wrappers
	wrapped  int                   // its objects that are known to be wrappers
	facts    []foldedLink
	repeats  bool // a list has one value twice, which is one fact but two to add up
}

// A foldedLink is to facts what a link of the summary is to triples. It has no kind to go to if they end at literals.
type foldedLink struct {
	from, to *kind
	sort     summary.Sort
	facts    int // an estimate
}

const (
	foldSample = 32 // of the plumbing of one predicate, and of the facts that one piece of it stores
	maxFolds   = 64 // predicates, beyond those that the question names
)

// sample yields up to about n items, evenly spread.
func sample[T any](list []T, n int) iter.Seq[T] {
	return func(yield func(T) bool) {
		for i := 0; i < len(list) && yield(list[i]); i += 1 + len(list)/n {
		}
	}
}

// findFolds reads the plumbing of the graph. In a graph that has none it costs one pass over the predicates.
func (c *catalog) findFolds(tokens []token) {
	c.findPlumbing()
	for i := range ways {
		w := &ways[i]
		mark := c.lookUp(w.mark)
		if c.Graph.PairCount(mark) == 0 {
			continue
		} else if w.ends == nil {
			c.findWrappers(w, mark)
			continue
		}
		var stated []predicate
		for pair := range sample(c.Graph.Pairs(mark), 4*maxFolds) {
			stated = append(stated, pair.Object())
		}
		slices.Sort(stated)
		stated = slices.Compact(stated)
		stated = stated[:min(len(stated), maxFolds)]
		for _, t := range tokens {
			stated = append(stated, c.Called(words.Stem(t.key))...)
		}
		for _, p := range stated {
			c.readStatements(w, mark, p)
		}
	}
}

func (c *catalog) foldOf(p predicate) *fold {
	if c.folds[p] == nil {
		c.folds[p] = &fold{wrappers: map[graph.NodeID]bool{}}
	}
	return c.folds[p]
}

// findWrappers finds the predicates that lead to nodes with a mark.
func (c *catalog) findWrappers(w *way, mark predicate) {
	for class := range c.summary.Owners(mark) {
		if class == graph.None {
			for role, n := range c.summary.With(summary.Role{Predicate: mark}) {
				if role.Object && c.readWrappers(w, mark, role.Predicate) {
					f := c.folds[role.Predicate]
					f.wrapped += n
					f.wrappers[class] = 2*f.wrapped > c.summary.Together(role, role)
				}
			}
			continue
		}
		// A price that has a class is a thing, whose currency may be asked for as well as its value.
		if w.mark == "rdf:value" {
			continue
		}
		holders, _ := c.summary.Use(class, mark)
		for l := range c.summary.To(class) {
			if c.readWrappers(w, mark, l.Predicate) {
				c.folds[l.Predicate].wrappers[class] = 2*holders > len(c.Instances(class))
			}
		}
	}
}

// readWrappers reads the facts below some of a predicate's wrappers. It reports false if the nodes with the
// mark are things in their own right, as a playlist with a name is.
func (c *catalog) readWrappers(w *way, mark, p predicate) bool {
	if f := c.folds[p]; f != nil && slices.Contains(f.ways, w) {
		return true
	} else if c.isPlumbing(p) || c.IsTie(p) {
		return false
	}
	var wrappers []graph.Pair
	things := 0
	for pair := range sample(c.Graph.Pairs(p), foldSample) {
		content := c.Graph.OutWith(pair.Object(), mark)
		// A number beside its unit means nothing without it.
		isMeasure := len(content) > 0 && w.mark == "rdf:value" && sortOf(c.Graph, content[0].Node()) > summary.Boolean && !c.IsHidden(pair.Object())
		if marked := len(content) > 0; marked && !isMeasure && c.IsPlumbing(pair.Object()) {
			wrappers = append(wrappers, pair)
		} else if marked {
			things++
		}
	}
	if things > len(wrappers) {
		return false
	}
	c.foldOf(p).ways = append(c.foldOf(p).ways, w)
	for _, pair := range wrappers {
		c.readFacts(p, pair.Subject(), p, pair.Object(), 1+c.Graph.PairCount(p)/foldSample)
	}
	return true
}

// readStatements reads some of the restrictions or the reified statements that have a predicate.
func (c *catalog) readStatements(w *way, mark, p predicate) {
	statements := graph.With(c.Graph.In(p), mark)
	if f := c.folds[p]; len(statements) == 0 || c.Graph.Kind(p) != rdf.KindIRI || f != nil && slices.Contains(f.ways, w) {
		return
	}
	c.foldOf(p).ways = append(c.foldOf(p).ways, w)
	for statement := range sample(statements, foldSample) {
		for _, name := range w.ends {
			for _, end := range c.Graph.OutWith(statement.Node(), c.lookUp(name)) {
				c.readFacts(p, end.Node(), end.Predicate(), statement.Node(), 1+len(statements)/foldSample)
			}
		}
	}
}

// readFacts counts the facts of p that the edge between a thing and some plumbing stands for, each several times.
func (c *catalog) readFacts(p predicate, thing graph.NodeID, by predicate, plumbing graph.NodeID, times int) {
	only := func(predicate graph.NodeID, edges []graph.Edge, _, _ bool) []graph.Edge {
		at, found := slices.BinarySearchFunc(edges, plumbing, func(e graph.Edge, n graph.NodeID) int { return int(e.Node()) - int(n) })
		if predicate != by || !found {
			return nil
		}
		return edges[at : at+1]
	}
	f, read := c.folds[p], []graph.Triple{}
	for t := range c.view.FactsBy(thing, only) {
		if t.P != p || c.IsPlumbing(t.O) {
			continue
		}
		l := foldedLink{from: c.kindAt(t.S, p, false), sort: sortOf(c.Graph, t.O)}
		if l.sort == summary.Node {
			l.to = c.kindAt(t.O, p, true)
		}
		i := slices.IndexFunc(f.facts, func(o foldedLink) bool { o.facts = 0; return o == l })
		if i < 0 {
			i, f.facts = len(f.facts), append(f.facts, l)
		}
		f.facts[i].facts += times
		f.repeats = f.repeats || slices.Contains(read, t)
		if read = append(read, t); len(read) == foldSample {
			break
		}
	}
}

// kindAt returns the kind of a thing at one end of a fact.
func (c *catalog) kindAt(n graph.NodeID, p predicate, object bool) *kind {
	if kinds := c.kindsOf(n); len(kinds) > 0 {
		return kinds[0]
	}
	return c.end(c.TypeOf(n), p, object)
}

// findPlumbing finds the predicates that no step follows: those that lead from plumbing to what it stores, and
// those around a statement node of Wikidata's sort. Such statements hold past values too, so only the plain edge
// beside them will do.
func (c *catalog) findPlumbing() {
	for _, name := range strings.Fields(`rdf:first rdf:rest rdf:predicate skosxl:literalForm owl:onProperty
		owl:someValuesFrom owl:allValuesFrom owl:hasValue owl:onClass owl:intersectionOf owl:unionOf`) {
		c.plumbing[c.lookUp(name)] = true
	}
	namesakes := map[string][]predicate{}
	for _, p := range c.Graph.Predicates() {
		name := words.Text(c.Graph.Term(p))
		namesakes[name] = append(namesakes[name], p)
	}
	for _, group := range namesakes {
		if len(group) == 1 {
			continue
		}
		for _, p := range group {
			first := c.Graph.Pairs(p)[0]
			if fact, _, ok := c.view.Stated(first.Object()); !ok || fact.S != first.Subject() {
				continue
			}
			for _, onward := range group {
				if c.Graph.HasOut(first.Object(), onward) {
					c.plumbing[p], c.plumbing[onward] = true, true
				}
			}
		}
	}
}

func (c *catalog) isPlumbing(p predicate) bool { return c.plumbing[p] }

// isMember reports whether a predicate is rdf:_1, rdf:_2 or another of those.
func (c *catalog) isMember(p predicate) bool {
	return strings.HasPrefix(string(c.Graph.Term(p)), rdf.NamespaceRDF+"_")
}

// leadsToPlumbing reports whether a link of the summary is one that the folded links stand for.
func (c *catalog) leadsToPlumbing(l summary.Link) bool {
	f := c.folds[l.Predicate]
	return c.isPlumbing(l.Predicate) || f != nil && l.Sort == summary.Node && f.wrappers[l.Object]
}

// predicates returns all that facts may have.
func (c *catalog) predicates() []predicate {
	all := slices.AppendSeq(slices.Clone(c.Graph.Predicates()), maps.Keys(c.folds))
	slices.Sort(all)
	return slices.Compact(all)
}

// holdersOf yields some of the things that have a literal, each with the predicate by which it does.
func (c *catalog) holdersOf(literal graph.NodeID) iter.Seq2[predicate, graph.NodeID] {
	return func(yield func(predicate, graph.NodeID) bool) {
		for p, holders := range graph.Runs(c.Graph.In(literal)) {
			for e := range sample(holders, foldSample) {
				if !c.isPlumbing(p) && !yield(p, e.Node()) {
					return
				}
			}
		}
		if len(c.folds) == 0 || c.HoldsPlainly(literal) {
			return
		}
		read := 0
		for t := range c.view.Holders(literal) {
			if read++; read > foldSample || c.folds[t.P] != nil && !yield(t.P, t.S) {
				return
			}
		}
	}
}
