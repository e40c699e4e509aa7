package schema

import (
	"cmp"
	"iter"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// A View is the graph as its authors meant it. Its nodes are things, each of which may have several IRIs,
// and its edges are facts, each of which may be stored as several triples:
//
//	anther subClassOf [ onProperty partOf; someValuesFrom stamen ]    anther partOf stamen
//	book creator ( ann bo )                                           book creator ann, book creator bo
//	barley xl:prefLabel [ xl:literalForm "barley" ]                   barley xl:prefLabel "barley"
//	[ rdf:subject ann; rdf:predicate knows; rdf:object bo ]           ann knows bo
//	[ student ann; course algebra ]                                   ann course algebra, algebra student ann
//
// Plumbing that says more than its fact, such as a date, is a thing as well, with its own edges. A fact
// is found alike from both of its ends. It is written as a triple, which [View.Unfold] explains.
//
// A View reads all this off the graph as it is asked, so it needs no upkeep. It remembers some of what
// it has read, and is therefore for one request, and not for concurrent use.
type View struct {
	*Schema
	sets   map[graph.NodeID][]graph.NodeID // see Same
	places map[graph.NodeID]place          // see placeOf
}

// View returns a new view of the schema's graph.
func (s *Schema) View() *View { return &View{Schema: s} }

// A Kind says how a fact is stored.
type Kind uint8

// The kinds of fact.
const (
	Plain       Kind = iota // as one triple
	Restriction             // as an OWL restriction
	Member                  // as a member of a list, a container, a union or an intersection
	Naming                  // as a SKOS-XL label
	Valued                  // as a node with an rdf:value
	Statement               // as a reified statement or a statement node
	Link                    // as a link row
	Identity                // as a link between two IRIs of one thing
)

// String returns the kind's name in JSON replies, which is empty for a plain fact.
func (k Kind) String() string {
	return [...]string{"", "restriction", "member", "label", "value", "statement", "link", "same"}[k]
}

// A fold is a fact whose ends are still the nodes as stored, with the stored edges at those ends.
type fold struct {
	graph.Triple
	kind      Kind
	top, leaf graph.Triple // at its subject, and at its object
}

// follow yields the facts that begin with a stored edge, seen from one of its ends.
func (v *View) follow(from graph.NodeID, t graph.Triple, yield func(fold) bool) bool {
	other, part := OtherEnd(t, from), v.part(t.P)
	sh := v.shapeOf(other)
	switch {
	case part == 0 && sh == shape{}:
		return yield(fold{t, Plain, t, t})
	case part == partReifies && v.Graph.Kind(t.O) == rdf.KindTriple:
		if f := v.quoted(t); v.isResource(f.S) || v.isResource(f.O) {
			return from != t.S || v.reifierFacts(f, graph.None, yield)
		}
	case sh.isRow():
		if !v.rowFacts(other, sh.kind, func(f fold) bool { return (f.top != t || f.S != from) && (f.leaf != t || f.O != from) || yield(f) }) {
			return false
		}
	case sh.isWrapper() && other == t.O:
		if v.isOwning(t) && !v.descend(t, sh, yield) {
			return false
		}
	case sh.isWrapper():
		if sh.content&part != 0 && v.mayEndFact(from) && !v.ascend(t, yield) {
			return false
		}
	}
	return sh.hidden || v.isSpent(t, part) || yield(fold{t, Plain, t, t})
}

// isSpent reports whether an edge says nothing beside the fact that it helps to store. The text of a
// label belongs to the concept, and two statements are not connected by having one predicate.
func (s *Schema) isSpent(t graph.Triple, p part) bool {
	if p == partPredicate || p == partObject && s.Graph.Kind(t.O) == rdf.KindLiteral {
		return s.shapeOf(t.S).kind == Statement
	}
	return s.Graph.Kind(t.O) == rdf.KindLiteral && s.isContent(t)
}

// A Filter picks, of the edges that one predicate has in one direction at a node, those that are worth reading.
// It is told whether they are facts as they stand. If not, they may lead to any predicate and any node.
type Filter func(predicate graph.NodeID, edges []graph.Edge, leaving, plain bool) []graph.Edge

// Everything is the filter that picks all.
func Everything(_ graph.NodeID, edges []graph.Edge, _, _ bool) []graph.Edge { return edges }

// NoInstances is the filter that leaves out the instances of a class.
func (s *Schema) NoInstances(predicate graph.NodeID, edges []graph.Edge, leaving, _ bool) []graph.Edge {
	if predicate == s.Type && !leaving {
		return nil
	}
	return edges
}

// folds yields the facts at one node as stored. For each it says whether its far end is known to be a thing.
func (v *View) folds(n graph.NodeID, filter Filter, yield func(f fold, plain bool) bool) bool {
	doubtful := func(f fold) bool { return yield(f, false) }
	for _, far := range [...]side{objects, subjects} {
		edges := v.Graph.Out(n)
		if far == subjects {
			edges = v.Graph.In(n)
		}
		for p, run := range graph.Runs(edges) {
			plain := v.isPlain(p, far)
			for _, e := range filter(p, run, far == objects, plain) {
				t := graph.Triple{S: n, P: p, O: e.Node()}
				if far == subjects {
					t.S, t.O = t.O, t.S
				}
				if plain && !yield(fold{t, Plain, t, t}, true) || !plain && !v.follow(n, t, doubtful) {
					return false
				}
			}
		}
	}
	return v.quotedFacts(n, doubtful)
}

// Members yields the nodes that a thing stands for, itself first.
func (v *View) Members(thing graph.NodeID) iter.Seq[graph.NodeID] {
	return func(yield func(graph.NodeID) bool) {
		same := v.Same(thing)
		if same == nil {
			yield(thing)
		}
		for _, m := range same {
			if !yield(m) {
				return
			}
		}
	}
}

// merged returns a triple with things for its ends.
func (v *View) merged(t graph.Triple) graph.Triple {
	return graph.Triple{S: v.Thing(t.S), P: t.P, O: v.Thing(t.O)}
}

// Facts yields the facts that leave a thing or arrive at it. One may come more than once.
func (v *View) Facts(thing graph.NodeID) iter.Seq[graph.Triple] {
	return v.FactsBy(thing, Everything)
}

// FactsBy is Facts for the edges that a filter picks.
func (v *View) FactsBy(thing graph.NodeID, filter Filter) iter.Seq[graph.Triple] {
	return func(yield func(graph.Triple) bool) { v.facts(thing, filter, yield) }
}

func (v *View) facts(thing graph.NodeID, filter Filter, yield func(graph.Triple) bool) {
	for m := range v.Members(thing) {
		emit := func(f fold, plain bool) bool {
			if plain && m == thing {
				return yield(f.Triple)
			}
			return yield(v.merged(f.Triple))
		}
		if !v.folds(m, filter, emit) {
			return
		}
	}
}

// Values yields the facts that lead from a thing to a literal, or back to the thing. It passes over the
// plain edges of the predicates that are not wanted; nil wants all.
func (v *View) Values(thing graph.NodeID, wanted func(predicate graph.NodeID) bool) iter.Seq[graph.Triple] {
	return func(yield func(graph.Triple) bool) { v.values(thing, wanted, yield) }
}

func (v *View) values(thing graph.NodeID, wanted func(graph.NodeID) bool, yield func(graph.Triple) bool) {
	wraps := v.wrapsTexts()
	filter := func(p graph.NodeID, edges []graph.Edge, leaving, plain bool) []graph.Edge {
		mayFold := wraps && !plain && (leaving || v.part(p) == partSubject)
		if mayFold || leaving && (wanted == nil || wanted(p)) {
			return edges
		}
		return nil
	}
	for m := range v.Members(thing) {
		keep := func(f fold, _ bool) bool {
			if f.S != m {
				return true
			} else if v.Graph.Kind(f.O) == rdf.KindLiteral {
				return yield(graph.Triple{S: thing, P: f.P, O: f.O})
			}
			return f.kind != Plain || v.Thing(f.O) != thing || yield(graph.Triple{S: thing, P: f.P, O: thing})
		}
		if wraps && !v.folds(m, filter, keep) || !wraps && !v.storedValues(m, wanted, keep) {
			return
		}
	}
}

// storedValues is what Values reads where no literal is wrapped, which is much less.
func (s *Schema) storedValues(n graph.NodeID, wanted func(graph.NodeID) bool, yield func(fold, bool) bool) bool {
	for p, run := range graph.Runs(s.Graph.Out(n)) {
		if wanted != nil && !wanted(p) {
			continue
		}
		for _, e := range run {
			if !yield(fold{Triple: graph.Triple{S: n, P: p, O: e.Node()}}, true) {
				return false
			}
		}
	}
	return true
}

// Holders yields the things that have a text, each as the subject of a fact whose object is the text.
// For the name in a thing's own IRI, the fact has no predicate. An outside id is also held by those
// that point at it.
func (v *View) Holders(text graph.NodeID) iter.Seq[graph.Triple] {
	return func(yield func(graph.Triple) bool) { v.holders(text, yield) }
}

func (v *View) holders(text graph.NodeID, yield func(graph.Triple) bool) {
	g := v.Graph
	hold := func(f fold) bool { return yield(graph.Triple{S: v.Thing(f.S), P: f.P, O: text}) }
	if g.Kind(text) != rdf.KindLiteral {
		if !g.IsNode(text) || text == v.plumbing.emptyList || !hold(fold{Triple: graph.Triple{S: text}}) {
			return
		}
		if g.OutDegree(text) == 0 && g.InDegree(text) <= maxPointers && v.Same(text) == nil {
			v.folds(text, v.NoInstances, func(f fold, _ bool) bool { return f.O != text || !v.isOutsideID(f.Triple) || hold(f) })
		}
		return
	}
	for p, run := range graph.Runs(g.In(text)) {
		plain := !v.mayFoldText(p)
		for _, e := range run {
			if t := (graph.Triple{S: e.Node(), P: p, O: text}); plain && !hold(fold{Triple: t}) || !plain && !v.follow(text, t, hold) {
				return
			}
		}
	}
	v.quotedFacts(text, hold)
}

// Degree returns the number of stored edges at a thing.
func (v *View) Degree(thing graph.NodeID) (edges int) {
	for m := range v.Members(thing) {
		edges += v.Graph.OutDegree(m) + v.Graph.InDegree(m)
	}
	return edges
}

// Types yields the classes of a thing, as the objects of its rdf:type edges.
func (v *View) Types(thing graph.NodeID) iter.Seq[graph.NodeID] {
	return func(yield func(graph.NodeID) bool) {
		for m := range v.Members(thing) {
			for _, e := range v.ClassesOf(m) {
				if !yield(e.Node()) {
					return
				}
			}
		}
	}
}

// CompareTriples orders triples by the spelling of predicate, subject and object. Ids would be quicker,
// but they differ between an index that was maintained and one that was rebuilt.
func (s *Schema) CompareTriples(a, b graph.Triple) int {
	for _, pair := range [...][2]graph.NodeID{{a.P, b.P}, {a.S, b.S}, {a.O, b.O}} {
		if pair[0] != pair[1] {
			return cmp.Compare(s.Graph.Term(pair[0]), s.Graph.Term(pair[1]))
		}
	}
	return 0
}
