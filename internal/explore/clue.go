package explore

import (
	"slices"
	"strconv"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
)

// maxCompared bounds the values of one thing that are read for one clue.
const maxCompared = 1000

// A Clue says that a thing has one of some values by a predicate. A value is the id of a thing, a name of
// one, or a literal's text.
type Clue struct {
	predicate graph.NodeID
	values    []spelling
}

// NewClue takes the predicate by its id or its label. If the graph has none such, the clue tells nothing.
func NewClue(s *schema.Schema, predicate string, values []string) Clue {
	c := Clue{predicate: s.Graph.Lookup(rdf.Term(predicate))}
	if c.predicate == graph.None && !rdf.IsAbsolute(predicate) {
		name, all := spellingOf(predicate), s.Graph.Predicates()
		if at := slices.IndexFunc(all, func(p graph.NodeID) bool { return name.like(s.Label(p, "")) >= same }); at >= 0 {
			c.predicate = all[at]
		}
	}
	for _, value := range values {
		c.values = append(c.values, spellingOf(value))
	}
	return c
}

// check reports whether the graph gives a thing any value by the clue's predicate, and one of the clue's.
func (m *matcher) check(n graph.NodeID, clue Clue) (known, agrees bool) {
	g := m.Graph
	run := graph.With(g.Out(n), clue.predicate)
	if len(run) == 0 {
		return false, false
	}
	for _, value := range clue.values {
		if id := g.Lookup(rdf.Term(value.text)); m.ctx.Err() != nil || id != graph.None && g.Has(graph.Triple{S: n, P: clue.predicate, O: id}) {
			return true, true
		}
		if slices.ContainsFunc(run[:min(len(run), maxCompared)], func(e graph.Edge) bool { return m.means(value, e.Node()) }) {
			return true, true
		}
	}
	return len(run) <= maxCompared, false
}

// means reports whether a value stands for a node: as its text or a name of it, as the same number, or as
// the year, month or day of a date.
func (m *matcher) means(value spelling, n graph.NodeID) bool {
	g := m.Graph
	if g.Kind(n) != rdf.KindLiteral {
		for p, run := range graph.Runs(g.Out(n)) {
			if m.Role(p) != schema.Value && slices.ContainsFunc(run, func(e graph.Edge) bool {
				return g.Kind(e.Node()) == rdf.KindLiteral && value.like(g.Term(e.Node()).Value()) >= same
			}) {
				return true
			}
		}
		return value.like(m.Label(n, "")) >= same
	}
	text := g.Term(n).Value()
	x, err1 := strconv.ParseFloat(value.text, 64)
	if y, err2 := strconv.ParseFloat(text, 64); err1 == nil && err2 == nil {
		return x == y
	}
	day := strings.TrimSuffix(strings.TrimSuffix(value.text, "Z"), "T00:00:00")
	if rest, ok := strings.CutPrefix(text, day); ok && len(value.digits) >= 4 && (rest == "" || rest[0] == '-' || rest[0] == 'T') {
		return true
	}
	return value.like(text) >= same
}

// findByClues is for a record without a name. It weighs the things that agree with any clue.
func (m *matcher) findByClues() error {
	g := m.Graph
	for _, clue := range m.Clues {
		subjectsOf := func(object graph.NodeID) {
			run := graph.With(g.In(object), clue.predicate)
			for i := 0; i < len(run) && !m.spent(); i++ {
				m.weigh(m.Thing(run[i].Node()), identical, 1, true)
			}
		}
		for _, value := range clue.values {
			if id := g.Lookup(rdf.Term(value.text)); id != graph.None {
				subjectsOf(id)
				continue
			}
			err := m.text.Alike(m.ctx, value.text, func(texts []graph.NodeID) bool {
				for _, text := range texts {
					if !m.means(value, text) {
						continue
					}
					subjectsOf(text)
					for p, run := range graph.Runs(g.In(text)) {
						for i := 0; m.Role(p) != schema.Value && i < len(run) && !m.spent(); i++ {
							subjectsOf(run[i].Node())
						}
					}
				}
				return true
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}
