package schema

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// An element is a class or a predicate.
type element struct {
	names   []Name
	role    Role
	defines definiteness
	part    part
	// declared says that it is a class, or stands for other predicates, so no template need have it.
	declared bool
	namesake graph.NodeID // the node by whose names it goes, or None
	listed   []string     // the stems under which byStem has it, those of its former names among them
}

// A Name is one thing that a class or a predicate is called: by its IRI or by a label.
type Name struct {
	Keys  []string   // its words in order, stop words among them
	Stems [][]string // for each word, its stem and those of the words that it is an irregular form of
}

// describe reads the names of an element.
func (s *Schema) describe(id graph.NodeID, declared bool) {
	term := s.Graph.Term(id)
	texts := append([]string{words.Text(term)}, s.labelsOf(id)...)
	role, isStandard := standardRole(term)
	e := &element{role: role, declared: declared}
	old := s.elements.Get(uint32(id))
	if old != nil {
		e.listed = slices.Clip(old.listed)
	} else if slices.ContainsFunc(words.Keys(texts[0]), namesAnEnd) {
		s.arrowEnds = &listing{id, s.arrowEnds}
	}
	e.part, _ = partOf(term)
	s.plumbing.used |= e.part
	for i, text := range texts {
		for j, name := range s.namesIn(text) {
			e.names = append(e.names, name)
			if !isStandard {
				e.role = min(e.role, roleByName(name.Keys))
			}
			e.defines = max(e.defines, definitenessOf(term, name.Keys))
			s.list(id, e, name, i == 0 && j == 0 && !declared)
		}
	}
	if len(texts) == 1 { // it has no label
		e.namesake = s.namesakeOf(id)
	}
	if e.namesake != graph.None && (old == nil || old.namesake != e.namesake) {
		s.borrowers.Set(uint32(e.namesake), &listing{id, s.borrowers.Get(uint32(e.namesake))})
	}
	// These give it no role: the edge from a statement node that is called "given name" does not name that node.
	for _, text := range s.labelsOf(e.namesake) {
		for _, name := range s.namesIn(text) {
			e.names = append(e.names, name)
			s.list(id, e, name, false)
		}
	}
	s.elements.Set(uint32(id), e)
}

// labelsOf returns the names that the common vocabularies give a node, in order.
func (s *Schema) labelsOf(n graph.NodeID) (texts []string) {
	for p, run := range graph.Runs(s.Graph.Out(n)) {
		if role, _ := standardRole(s.Graph.Term(p)); role <= Alias {
			for _, e := range run {
				texts = append(texts, words.Text(s.Graph.Term(e.Node())))
			}
		}
	}
	slices.Sort(texts)
	return texts
}

// namesakeOf returns the node that points at an element and whose IRI ends in the same code, or None. Where
// statements are nodes, one property is a predicate in each of several namespaces, and has its labels only once.
func (s *Schema) namesakeOf(id graph.NodeID) (namesake graph.NodeID) {
	if !s.isNumbered(id) || s.Graph.Kind(id) != rdf.KindIRI {
		return graph.None
	}
	for p, run := range graph.Runs(s.Graph.In(id)) {
		for i := 0; i < len(run) && p != s.Type; i++ {
			if n := run[i].Node(); n != id && s.areNamesakes(n, id) && (namesake == graph.None || s.Graph.Term(n) < s.Graph.Term(namesake)) {
				namesake = n
			}
		}
	}
	return namesake
}

// namesIn returns text as a name, and also run together, since people type birthdate for birthDate.
func (s *Schema) namesIn(text string) []Name {
	keys := words.Keys(text)
	if len(keys) == 0 {
		return nil
	}
	name, joined := Name{Keys: keys}, ""
	for _, key := range keys {
		stems := []string{words.Stem(key)}
		for _, base := range s.thesaurus.IrregularBases(key) {
			stems = append(stems, words.Stem(base))
		}
		name.Stems, joined = append(name.Stems, stems), joined+key
	}
	if len(keys) == 1 {
		return []Name{name}
	}
	names := []Name{name, {Keys: []string{joined}, Stems: [][]string{{words.Stem(joined)}}}}
	if last := keys[len(keys)-1]; words.IsPreposition(last) && len(keys) > 2 {
		joined = joined[:len(joined)-len(last)]
		names = append(names, Name{Keys: []string{joined, last}, Stems: [][]string{{words.Stem(joined)}, {last}}})
	}
	return names
}

func (s *Schema) list(id graph.NodeID, e *element, name Name, inTemplates bool) {
	for i, stems := range name.Stems {
		if inTemplates {
			stems = stems[1:]
		}
		for _, stem := range stems {
			if !words.IsStop(name.Keys[i]) && !slices.Contains(e.listed, stem) {
				s.byStem.Set(stem, &listing{id, s.byStem.Get(stem)})
				e.listed = append(e.listed, stem)
			}
		}
	}
}

// Called returns the classes and predicates that have a name with the stem, other than the
// predicates that have it in their IRI.
func (s *Schema) Called(stem string) []graph.NodeID {
	var ids []graph.NodeID
	for l := s.byStem.Get(stem); l != nil; l = l.next {
		if s.IsCalled(l.id, stem) {
			ids = append(ids, l.id)
		}
	}
	return ids
}

// IsCalled reports whether a name of a class or a predicate has the stem.
func (s *Schema) IsCalled(id graph.NodeID, stem string) bool {
	return slices.ContainsFunc(s.Names(id), func(name Name) bool {
		return slices.ContainsFunc(name.Stems, func(stems []string) bool { return slices.Contains(stems, stem) })
	})
}

// Names returns what a class or a predicate is called.
func (s *Schema) Names(id graph.NodeID) []Name {
	if e := s.elements.Get(uint32(id)); e != nil {
		return e.names
	}
	return nil
}
