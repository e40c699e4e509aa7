package schema

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// A Fact is an edge of a [View], with the triples that store it.
type Fact struct {
	graph.Triple
	Kind Kind
	// Edges lead from the subject to the object, except where a triple term of RDF 1.2 states the fact.
	Edges []graph.Triple
	// Position is the object's place in a list or a container, from 1, or else 0.
	Position int

	route []graph.Triple // Edges, less the links between IRIs of one thing
}

// Unfold explains a fact that the view has given. Of several ways in which it is stored, it takes the
// plainest, and then the first by spelling.
func (v *View) Unfold(t graph.Triple) Fact {
	f := v.find(t)
	fact := v.factOf(f)
	if fact.Triple = t; t.S == t.O && f.S != f.O && v.part(t.P) == partSame {
		fact.Kind, fact.O = Identity, OtherEnd(f.Triple, t.S)
		fact.Edges = v.Ties(fact.O)
		return fact
	}
	ties := v.Ties(f.O)
	slices.Reverse(ties)
	fact.Edges = slices.Concat(v.Ties(f.S), fact.route, ties)
	return fact
}

// factOf returns a fold as a fact between the nodes as stored, and without its Edges.
func (v *View) factOf(f fold) Fact {
	return Fact{Triple: f.Triple, Kind: f.kind, Position: v.position(f), route: v.route(f)}
}

// Position returns the Position of a fact, and is quicker than Unfold.
func (v *View) Position(t graph.Triple) int { return v.position(v.find(t)) }

// HasLists reports whether any fact may have a position.
func (s *Schema) HasLists() bool { return s.plumbing.used&(partFirst|partMember) != 0 }

func (v *View) find(t graph.Triple) fold {
	best, found := fold{t, Plain, t, t}, false
	if v.Graph.Has(t) {
		return best
	}
	keep := func(f fold, _ bool) bool {
		if f.P == t.P && v.merged(f.Triple) == t && (!found || v.compareFolds(f, best) < 0) {
			best, found = f, true
		}
		return true
	}
	end, filter := t.S, v.NoInstances
	if v.Degree(t.O) < v.Degree(t.S) {
		end, filter = t.O, Everything
	}
	for m := range v.Members(end) {
		v.folds(m, filter, keep)
	}
	return best
}

func (v *View) compareFolds(a, b fold) int {
	detours := func(f fold) int { return len(v.Ties(f.S)) + len(v.Ties(f.O)) }
	return cmp.Or(cmp.Compare(a.kind, b.kind), detours(a)-detours(b), v.position(a)-v.position(b),
		v.CompareTriples(a.top, b.top), v.CompareTriples(a.leaf, b.leaf))
}

// route returns the stored edges from a fold's subject to its object.
func (s *Schema) route(f fold) []graph.Triple {
	if f.top == f.leaf {
		return []graph.Triple{f.top}
	}
	route := []graph.Triple{f.leaf}
	for at := f.leaf.S; f.kind != Statement && f.kind != Link && at != f.top.O; at = route[len(route)-1].S {
		edge, _ := s.parent(at)
		route = append(route, edge)
	}
	route = append(route, f.top)
	slices.Reverse(route)
	return route
}

// Phrase returns the words for the arrow of a fact, such as "part of some" or "creator #2".
func (s *Schema) Phrase(f Fact, lang string) string {
	switch f.Kind {
	case Restriction, Member:
		return s.wrapperPhrase(f, lang)
	case Link:
		top, leaf := f.route[0], f.route[1]
		if class := s.TypeOf(leaf.S); class != graph.None && top.S == leaf.S {
			return s.Label(class, lang)
		} else if top.P != leaf.P {
			return s.Label(top.P, lang) + " · " + s.Label(leaf.P, lang)
		}
	case Statement:
		if f.P == s.plumbing.reifies && f.S != f.route[0].S {
			_, predicate, _ := s.Graph.Term(f.route[0].O).Parts()
			return s.termLabel(predicate, lang)
		}
	}
	return s.Label(f.P, lang)
}

func (s *Schema) wrapperPhrase(f Fact, lang string) string {
	top := f.route[0]
	var phrase []string
	if f.P == top.P {
		phrase = append(phrase, s.Label(top.P, lang))
	}
	// To be below all of some classes is to be below each.
	each := f.P != top.P || top.P == s.Subclasses.Relation
	ordered := s.part(top.P) != partOperands
	for _, edge := range f.route[1:] {
		part, word := partOf(s.Graph.Term(edge.P))
		switch part {
		case partFiller, partCount:
			phrase, each = append(phrase, s.Label(s.only(edge.S, partProperty).O, lang)), false
			if count := s.only(edge.S, partCount); word == "" && count.P != graph.None {
				_, word = partOf(s.Graph.Term(count.P))
				word += " " + s.Graph.Term(count.O).Value()
			}
		case partOperands:
			if ordered = false; each && s.Graph.Term(edge.P) == intersectionOf {
				word = ""
			}
		}
		if word != "" {
			phrase = append(phrase, word)
		}
	}
	if ordered && f.Position > 0 {
		phrase = append(phrase, "#"+strconv.Itoa(f.Position))
	}
	return strings.Join(phrase, " ")
}

// termLabel is Label for a term that may have no id. A triple term is called by its three parts.
func (s *Schema) termLabel(term rdf.Term, lang string) string {
	if subject, predicate, object := term.Parts(); predicate != "" {
		return s.termLabel(subject, lang) + " " + s.termLabel(predicate, lang) + " " + s.termLabel(object, lang)
	} else if id := s.Graph.Lookup(term); id != graph.None {
		return s.Label(id, lang)
	} else if term.Kind() == rdf.KindLiteral {
		return term.Value()
	}
	return labelInIRI(term)
}

// Stated returns the fact that a reified statement, a reifier or a statement node is about, and the stored
// edge that ties the statement to it. The fact's object is None if it is no thing.
func (v *View) Stated(statement graph.NodeID) (fact, tie graph.Triple, ok bool) {
	f, ok := v.spelling(statement)
	if !ok && v.shapeOf(statement).kind == Statement {
		facts := 0
		v.rowFacts(statement, Statement, func(stated fold) bool {
			f, facts = stated, facts+1
			return true
		})
		ok = facts == 1
	}
	if !ok && v.plumbing.reifies != graph.None {
		if edge := v.only(statement, partReifies); v.Graph.Kind(edge.O) == rdf.KindTriple {
			f, ok = v.quoted(edge), true
		}
	}
	if !ok || f.S == graph.None || f.S == statement || !v.mayEndFact(f.S) {
		return fact, tie, false
	}
	if f.O == statement {
		f.O = graph.None
	} else if !v.mayEndFact(f.O) {
		return v.unwrapped(f.Triple), f.top, true
	}
	return v.merged(f.Triple), f.top, true
}

// unwrapped returns the fact that an edge to a wrapper would stand for, if that is just one, and the view
// has it. Otherwise it returns the edge without its object.
func (v *View) unwrapped(t graph.Triple) graph.Triple {
	var facts []graph.Triple
	v.descend(t, v.shapeOf(t.O), func(f fold) bool {
		facts = append(facts, v.merged(f.Triple))
		return len(facts) < 2
	})
	if len(facts) == 1 && (v.Graph.Has(facts[0]) || v.find(facts[0]).kind != Plain) {
		return facts[0]
	}
	return graph.Triple{S: v.Thing(t.S), P: t.P}
}

// Owner returns the thing that a blank node or a piece of plumbing belongs to, and the fact that
// says so. A blank node that several things point at belongs to none of them.
func (v *View) Owner(n graph.NodeID) (owner graph.NodeID, by graph.Triple, ok bool) {
	if fact, tie, ok := v.Stated(n); ok && tie.O == n {
		return fact.S, v.merged(tie), true
	} else if ok {
		return fact.S, graph.Triple{S: n, P: tie.P, O: fact.S}, true
	}
	sh, anonymous := v.shapeOf(n), v.Graph.Kind(n) == rdf.KindBlank
	if !anonymous && !sh.isWrapper() && sh.kind != Statement || v.Graph.InDegree(n) > maxPointers {
		return graph.None, by, false
	}
	if sh.kind == Link && v.Graph.InDegree(n) == 0 {
		first, _ := v.ends(n)
		by = v.merged(first)
		return by.O, by, by.O != n && v.mayEndFact(by.O)
	}
	shared := false
	for _, e := range v.Graph.In(n) {
		v.follow(n, graph.Triple{S: e.Node(), P: e.Predicate(), O: n}, func(f fold) bool {
			if t := v.merged(f.Triple); f.O == n && t.S != n && v.part(f.P)&statementParts == 0 {
				if shared = shared || ok && t.S != by.S; !ok || v.CompareTriples(t, by) < 0 {
					by, ok = t, true
				}
			}
			return true
		})
	}
	return by.S, by, ok && (!shared || sh.isWrapper())
}

// IsTie reports whether a predicate leads from a statement to the subject or the object of what it states.
func (s *Schema) IsTie(predicate graph.NodeID) bool {
	return s.part(predicate)&(partSubject|partObject|partReifies) != 0
}

// IsTieOf reports whether an edge joins a statement of any kind and the subject or the object of what it states.
func (s *Schema) IsTieOf(statement graph.NodeID, t graph.Triple) bool {
	if s.IsTie(t.P) {
		return t.S == statement
	}
	return s.rowKind(statement) == Statement && (t.O == statement || s.carriesOn(s.Graph.In(statement)[0].Predicate(), t))
}
