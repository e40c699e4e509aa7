package reading

import (
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// An end is the end of an edge that a word names.
type end int8

const (
	eitherEnd end = iota // the word names the edge itself
	subjectEnd
	objectEnd
)

// Against returns what it costs to have covered a predicate term by an edge with predicate p, in an
// answer whose only name is the given one. The edge is so many hops from the named entity, and may point
// away from it or towards it.
func (q *Query) Against(predicate, name *Term, p graph.NodeID, hops int, outward bool) cost.Cost {
	switch e := predicate.Elements[p]; {
	case predicate.arrow != eitherEnd:
		isTarget := predicate.From < name.From != (q.wordAfter(predicate) == "by")
		if words.IsDoer(q.lastWord(predicate)) {
			isTarget = !q.asksForOther(predicate, name)
		}
		if isAtName := hops == 0; isAtName != (predicate.arrow == objectEnd == isTarget) {
			return cost.Contrary / 2 // and as much for the other end
		}
	case e.names != eitherEnd:
		// "The parent of X" and "X's parent" are at the end that the word names. In "X is the parent of", X is.
		if outward != (e.names == objectEnd != q.asksForOther(predicate, name)) {
			return cost.Contrary
		}
	case outward == e.Inverse != q.leadsInward(predicate, name, e):
		return cost.Backwards
	}
	return 0
}

func (q *Query) wordAfter(t *Term) string {
	if t.To < len(q.Words) {
		return q.Words[t.To].Key
	}
	return ""
}

func (q *Query) lastWord(t *Term) string { return q.Words[t.To-1].Key }

func (q *Query) followsHas(t *Term) bool {
	return t.From > 0 && (q.Words[t.From-1].Key == "has" || q.Words[t.From-1].Key == "have")
}

// asksForOther reports whether the words make the name itself what a noun says, as in "X is the parent of"
// and "X is broader than".
func (q *Query) asksForOther(noun, name *Term) bool {
	return noun.From > name.From && (q.wordAfter(noun) == "of" || q.lastWord(noun) == "than")
}

// leadsInward reports whether the words make the name the object of the predicate: "part of X", "cites X",
// "X members", "X inspired" and "X inhibitors", but not "X part of", "manager of X" or "X inspired by".
func (q *Query) leadsInward(predicate, name *Term, e Element) bool {
	keys := e.Name.Keys
	if len(keys) == 0 {
		return false
	}
	last, next, before := keys[len(keys)-1], q.wordAfter(predicate), predicate.From < name.From
	isLast := func(key string) bool { return words.Stem(key) == words.Stem(last) }
	switch {
	case next == last:
		return before
	case last == "by": // the words are in the active voice, or name the doer
		return !before && e.Pardon == ""
	case q.followsHas(predicate): // "X has part" and "what has part X"
		return before != (last == "of")
	case last == "of":
		return before || words.IsPlural(q.lastWord(predicate))
	case words.IsDoer(q.lastWord(predicate)) && !words.IsDoer(last) && slices.ContainsFunc(words.Agents(q.lastWord(predicate)), isLast):
		return !q.asksForOther(predicate, name)
	case q.asksForOther(predicate, name) && predicate.To == len(q.Words)-1:
		return true
	}
	isVerb := e.isVerb || words.IsPlural(last) || strings.HasSuffix(last, "ed") || len(e.Name.Stems[len(keys)-1]) > 1
	if isVerb && next == "by" && e.Pardon == "" { // the passive of a predicate that is named in the active
		return !before
	}
	return before && next != "of" && (isVerb || words.IsPreposition(last))
}

// offerRelatives lets a word such as "superclass" or "children" mean the predicates that make up
// hierarchies, each in the direction that the word says.
func (r *reader) offerRelatives(t *Term) {
	level, only := relative(strings.Join(r.keysOf(t.From, t.To), ""))
	if level == 0 {
		return
	}
	guess := cost.Synonym
	for _, e := range t.Elements {
		if e.Pardon == "" && e.Cost < cost.Unsaid { // the graph has a predicate of that very name
			guess = cost.Synonym + cost.Doubt
		}
	}
	for _, relation := range [...]rdf.Term{rdf.SubClassOf, rdf.SubPropertyOf, schema.Broader, schema.Narrower} {
		id := r.Paths.Graph.Lookup(relation)
		e, ok := t.Elements[id]
		if !ok {
			names := r.Schema.Names(id)
			if only != nil && !slices.Contains(only, relation) || len(names) == 0 || !r.Schema.HasEdges(id) {
				continue
			}
			if e = (Element{Cost: guess, Name: names[0]}); only == nil {
				e.Pardon = Synonym
			}
		}
		if e.names = subjectEnd; level > 0 != (relation == schema.Narrower) {
			e.names = objectEnd
		}
		delete(t.Elements, id)
		t.add(id, e)
	}
}

// relative says whether a word names what is above something (1) or below it (-1), and in which
// hierarchy, if not in any.
func relative(key string) (level int, only []rdf.Term) {
	switch key {
	case "superclass", "superclasses", "supertype", "supertypes", "parentclass", "parentclasses", "baseclass", "baseclasses":
		return 1, []rdf.Term{rdf.SubClassOf}
	case "subclass", "subclasses", "subtype", "subtypes", "childclass", "childclasses":
		return -1, []rdf.Term{rdf.SubClassOf}
	case "superproperty", "superproperties":
		return 1, []rdf.Term{rdf.SubPropertyOf}
	case "subproperty", "subproperties":
		return -1, []rdf.Term{rdf.SubPropertyOf}
	case "broader", "broaderthan", "broaderterm", "broaderterms", "broaderconcept", "broaderconcepts":
		return 1, []rdf.Term{schema.Broader, schema.Narrower}
	case "narrower", "narrowerthan", "narrowerterm", "narrowerterms", "narrowerconcept", "narrowerconcepts":
		return -1, []rdf.Term{schema.Broader, schema.Narrower}
	case "parent", "parents", "hypernym", "hypernyms":
		return 1, nil
	case "child", "children", "hyponym", "hyponyms":
		return -1, nil
	}
	return 0, nil
}

// throughArrow returns a reading in which a verb has been taken for a class, as "inhibits" for
// Inhibition, with the source and the target that the things of that class have: the verb then leads
// from one to the other. It returns nil for any other reading.
func (r *reader) throughArrow(reading *Reading) *Reading {
	if len(reading.Terms) != 2 || reading.Count(Name) != 1 || reading.Count(Class) != 1 {
		return nil
	}
	class := reading.Terms[slices.IndexFunc(reading.Terms, func(t *Term) bool { return t.Kind == Class })]
	if !class.isDeed {
		return nil
	}
	for _, arrow := range r.Schema.Arrows() {
		if !r.hasArrows(class, arrow) {
			continue
		}
		ofEnd := func(p graph.NodeID, e end) *Term {
			return &Term{Kind: Predicate, From: class.From, To: class.To, Elements: map[graph.NodeID]Element{p: {}}, arrow: e}
		}
		through := &Reading{Skipped: reading.Skipped, Cost: reading.Cost, Floor: reading.Cost}
		for _, t := range reading.Terms {
			if t == class {
				t = asVerb(class)
			}
			through = through.with(t)
		}
		return through.with(ofEnd(arrow.Source, subjectEnd)).with(ofEnd(arrow.Target, objectEnd))
	}
	return nil
}

// asVerb returns a class term without the doubt that a past tense names a class.
func asVerb(class *Term) *Term {
	verb := &Term{Kind: Class, From: class.From, To: class.To}
	for id, e := range class.Elements {
		if e.isVerb {
			e.Cost -= pastTense
		}
		verb.add(id, e)
	}
	return appendFound(nil, verb)[0]
}

// hasArrows reports whether some of the first things of a class that a term may mean are such arrows.
func (r *reader) hasArrows(class *Term, arrow schema.Arrow) bool {
	const sample = 64
	for id := range class.Elements {
		things := r.Schema.Instances(id)
		for _, e := range things[:min(len(things), sample)] {
			if sources, _ := arrow.Ends(r.Paths.Graph, e.Node()); len(sources) > 0 || r.stopped() {
				return true
			}
		}
	}
	return false
}

// IsImplied reports whether a predicate term is one that a verb implies, and so has no word of its own.
func (t *Term) IsImplied() bool { return t.arrow != eitherEnd }

// NamesKin reports whether a predicate term, taken for p, names what is above or below something in a hierarchy.
func (t *Term) NamesKin(p graph.NodeID) bool { return t.Elements[p].names != eitherEnd }

// namesAHierarchy reports whether a word can only mean one hierarchy, as "subclass" does and "child" does not.
func namesAHierarchy(key string) bool {
	_, only := relative(key)
	return only != nil
}
