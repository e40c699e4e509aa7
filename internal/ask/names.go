package ask

import (
	"cmp"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/templates/summary"
)

// A name is the words of one thing that a class or a predicate is called, with short forms written out.
type name []nameWord

type nameWord struct {
	key   string
	stems []string
}

func (w nameWord) isKey() bool {
	return w.key == "number" || slices.Contains(english().nouns["identifier"], w.key)
}

// endings are the words that are often run together with the one before: custid, cname.
var endings = [...]string{"name", "date", "code", "type", "number", "id", "num", "no"}

// namesOf returns what a class or a predicate is called.
func (c *catalog) namesOf(id graph.NodeID) []name {
	all, known := c.names[id]
	if known {
		return all
	}
	add := func(n name) {
		if !slices.ContainsFunc(all, n.equal) {
			all = append(all, n)
		}
	}
	for i, given := range c.Names(id) {
		n := c.writtenOut(given, i == 0)
		add(n)
		add(c.writtenOut(given, false))
		if end := map[string]string{"from": "origin", "to": "destination"}[n[0].key]; end != "" && len(n) > 1 { // from_port
			add(append(name{{end, []string{words.Stem(end)}}}, n[1:]...))
		}
	}
	c.names[id] = all
	return all
}

// writtenOut returns a name with its short forms in full, and if asked, with the words apart that it runs together.
func (c *catalog) writtenOut(given schema.Name, split bool) (n name) {
	for i, key := range given.Keys {
		pieces := []string{key}
		if i == 0 && len(given.Keys) > 1 && slices.Contains(english().nouns["prefix"], key) {
			continue
		} else if split && english().long[key] == nil && !c.Thesaurus().Uses(key).Known() {
			pieces = c.split(key)
		}
		for _, piece := range pieces {
			for _, word := range pick(english().long[piece] != nil, english().long[piece], []string{piece}) {
				n = append(n, nameWord{word, pick(word == key, given.Stems[i], []string{words.Stem(word)})})
			}
		}
	}
	return n
}

// split returns the fewest words that a key runs together, as "priceperkg" and "custid" do; or else the key.
func (c *catalog) split(key string) []string {
	longest := pick(c.hasFewPredicates, 24, 0) // the dictionary is too slow for the names of thousands
	x := english()
	fewest := make([][]string, len(key)+1) // for each beginning of the key
	for to := 2; to <= len(key) && len(key) <= longest; to++ {
		for from := range to - 1 {
			word := key[from:to]
			if from > 0 && fewest[from] == nil || fewest[to] != nil && len(fewest[to]) <= len(fewest[from])+1 {
				continue
			}
			uses := c.Thesaurus().Uses(word)
			if x.long[word] != nil || x.units[word] != nil || word == "per" || len(word) > 2 && uses.Noun+uses.Verb > 1 || len(word) > 3 && uses.Known() {
				fewest[to] = append(slices.Clip(fewest[from]), word)
			}
		}
	}
	if all := fewest[len(key)]; all != nil && len(all) <= 3 {
		return all
	}
	for _, ending := range endings {
		if start, ok := strings.CutSuffix(key, ending); ok && start != "" {
			return []string{start, ending}
		}
	}
	return []string{key}
}

func (n name) equal(m name) bool {
	return slices.EqualFunc(n, m, func(a, b nameWord) bool { return a.key == b.key })
}

// called reports whether a word with the stem is in a name of a class or a predicate.
func (c *catalog) called(id graph.NodeID, stem string) bool {
	return c.anyWord(id, func(w nameWord) bool { return slices.Contains(w.stems, stem) })
}

func (c *catalog) anyWord(id graph.NodeID, test func(nameWord) bool) bool {
	return slices.ContainsFunc(c.namesOf(id), func(n name) bool { return slices.ContainsFunc(n, test) })
}

// calledOneOf reports whether a predicate's name has a noun from one of the lexicon's lists.
func (c *catalog) calledOneOf(id graph.NodeID, list string) bool {
	return c.anyWord(id, func(w nameWord) bool { return slices.Contains(english().nouns[list], w.key) })
}

// repeats reports whether a word only repeats the name of a kind, in full or cut short.
func (c *catalog) repeats(w nameWord, k *kind) bool {
	return c.anyWord(k.class, func(own nameWord) bool {
		return singular(own.key) == singular(w.key) || strings.HasPrefix(own.key, w.key) || lacksVowels(w.key, own.key)
	})
}

// isPlain reports whether a column's name says no more than what sort of value it holds, as "order date" does.
func (c *catalog) isPlain(s *step) bool {
	return slices.ContainsFunc(c.namesOf(s.predicate), func(n name) bool {
		return !slices.ContainsFunc(n, func(w nameWord) bool {
			return !words.IsStop(w.key) && !english().is(w.key, wWeak) && !c.repeats(w, s.from)
		})
	})
}

// twin returns the link that has a column's name. A table's foreign key is mapped to both.
func (c *catalog) twin(column *step) *step {
	for _, s := range c.steps(column.from) {
		if !s.isColumn() && !s.inverse && slices.ContainsFunc(c.namesOf(s.predicate), func(n name) bool {
			return slices.ContainsFunc(c.namesOf(column.predicate), n.equal)
		}) {
			return s
		}
	}
	return nil
}

// isKey reports whether a column identifies things rather than measures them.
func (c *catalog) isKey(column *step) bool {
	return c.calledOneOf(column.predicate, "identifier") || c.twin(column) != nil
}

// unitOf returns the unit that a column's name gives, of a dimension if one is asked for, or nil.
func (c *catalog) unitOf(column *step, dimension string) (u *unit) {
	c.anyWord(column.predicate, func(w nameWord) bool {
		if found := english().units[w.key]; found != nil && cmp.Or(dimension, found.dimension) == found.dimension {
			u = found
		}
		return u != nil
	})
	return u
}

// isName reports whether a predicate's literals name their subject.
func (c *catalog) isName(p predicate) bool { return c.Role(p) <= schema.Alias }

// isNaming reports whether a column names the things that have it. A title does, unless they have a name too.
func (c *catalog) isNaming(s *step) bool {
	best := c.naming(s.from)
	return c.isName(s.predicate) && (best == nil || best == s || c.Role(s.predicate) <= schema.FamilyName || c.Role(s.predicate) == schema.Alias)
}

// isPartitive reports whether a predicate is called as "member of" and "subclass of" are.
func (c *catalog) isPartitive(p predicate) bool {
	return slices.ContainsFunc(c.namesOf(p), func(n name) bool { return n[len(n)-1].key == "of" })
}

// standIns returns the steps to what stands in for the name that a kind lacks: the column that is called as the
// kind is; or else the person that each thing is, and a text that no two have alike.
func (c *catalog) standIns(k *kind) []*step {
	var person, text *step
	for _, s := range c.steps(k) {
		switch {
		case s.inverse || s.many:
		case s.isColumn() && !c.anyWord(s.predicate, func(w nameWord) bool { return !c.repeats(w, k) }):
			return []*step{s}
		case !s.always || !c.isUnique(s):
		case s.isColumn() && s.mostly(summary.Text) && !c.isKey(s):
			text = cmp.Or(text, s)
		case !s.isColumn() && c.naming(s.to) != nil && c.isPerson(s.to):
			person = cmp.Or(person, s)
		}
	}
	return slices.DeleteFunc([]*step{person, text}, func(s *step) bool { return s == nil })
}

// isUnique reports whether no two things share what a step leads to, as far as a sample tells.
func (c *catalog) isUnique(s *step) bool {
	for pair := range sample(c.Graph.Pairs(s.predicate), foldSample) {
		if len(graph.With(c.Graph.In(pair.Object()), s.predicate)) > 1 {
			return false
		}
	}
	return true
}

// isPerson reports whether the things of a kind are people, by what it is called or by the columns that it has.
func (c *catalog) isPerson(k *kind) bool {
	noun := c.kindNoun(k)
	noun = noun[strings.LastIndexByte(noun, ' ')+1:]
	return noun == "person" || slices.Contains(c.Thesaurus().Broader(noun), "person") ||
		slices.ContainsFunc(c.steps(k), func(s *step) bool { return s.isColumn() && c.calledOneOf(s.predicate, "personal") })
}
