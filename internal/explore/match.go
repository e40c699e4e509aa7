package explore

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/keyword"
)

// maxWeighed bounds the things that are looked at for one record.
const maxWeighed = 20_000

// A Record describes one thing, as a row of somebody's table does.
type Record struct {
	Name string
	// Classes, if any, are those of which the thing has one, or with AllClasses each. Subclasses count.
	Classes    []graph.NodeID
	AllClasses bool
	Clues      []Clue
}

// A Candidate is a thing that a record may describe.
type Candidate struct {
	Node  graph.NodeID
	Score float64 // up to 1
	// Certain says that it clearly is the one.
	Certain bool

	like            likeness // of the text that it was found by, which is a name of it if named is set
	named           bool
	agree, disagree int // clues
}

// Match returns the best k candidates for a record.
//
// The first is certain if it has the record's name, contradicts no clue, and fits the clues better than any
// other thing of that name. A name with one typing error will do if a clue confirms it.
func Match(ctx context.Context, text *keyword.Searcher, record Record, k int) ([]Candidate, error) {
	m := &matcher{
		ctx: ctx, text: text, View: text.Schema().View(), Record: record, name: spellingOf(record.Name),
		found: map[graph.NodeID]Candidate{}, above: map[graph.NodeID][]graph.NodeID{},
	}
	var err error
	if id := m.Graph.Lookup(rdf.Term(strings.Trim(m.name.text, "<>"))); id != graph.None && m.Graph.Kind(id) != rdf.KindLiteral {
		m.weigh(m.Thing(id), identical, 1, true)
	} else if m.name.text == "" {
		err = m.findByClues()
	} else {
		err = m.findByName()
	}
	ranked := slices.SortedFunc(maps.Values(m.found), func(a, b Candidate) int {
		if a.Score != b.Score {
			return cmp.Compare(b.Score, a.Score)
		}
		return cmp.Or(m.Degree(b.Node)-m.Degree(a.Node), cmp.Compare(m.Graph.Term(a.Node), m.Graph.Term(b.Node)))
	})
	if len(ranked) > 0 && m.weighed <= maxWeighed {
		ranked[0].Certain = isCertain(ranked[0], ranked[1:])
	}
	return ranked[:min(len(ranked), k)], cmp.Or(err, ctx.Err())
}

func isCertain(best Candidate, others []Candidate) bool {
	least := same
	if best.like < same && best.agree > 0 {
		least = oneTypo
	}
	return best.named && best.like >= least && best.disagree == 0 && !slices.ContainsFunc(others, func(c Candidate) bool {
		return c.named && c.like >= least && c.agree >= best.agree && c.disagree == 0
	})
}

type matcher struct {
	*schema.View
	Record
	ctx     context.Context
	text    *keyword.Searcher
	name    spelling
	found   map[graph.NodeID]Candidate
	above   map[graph.NodeID][]graph.NodeID // by class, those of Classes that it is or lies below
	weighed int
}

func (m *matcher) spent() bool { return m.weighed > maxWeighed || m.ctx.Err() != nil }

// findByName stops at the first stage of the look-up that gives what that stage is for.
func (m *matcher) findByName() error {
	seen, wanted := map[graph.NodeID]bool{}, same
	return m.text.Alike(m.ctx, m.name.text, func(texts []graph.NodeID) (enough bool) {
		for _, text := range texts {
			if !seen[text] && !m.spent() {
				seen[text] = true
				m.weighHolders(text)
			}
		}
		for _, c := range m.found {
			enough = enough || c.named && c.like >= wanted && c.disagree == 0
		}
		wanted = oneTypo
		return enough
	})
}

// weighHolders weighs the things that have a text. One that many share says little, unless it is the name.
func (m *matcher) weighHolders(text graph.NodeID) {
	const few, many = 16, 2000
	g := m.Graph
	like := m.name.like(words.Text(g.Term(text)))
	holders, taken := g.InDegree(text), 0
	for fact := range m.Holders(text) {
		switch role, n := m.Role(fact.P), fact.S; {
		case fact.P == graph.None && m.IsNamed(n): // by its IRI, though it has a better name
			m.weigh(n, like, 0.7, false)
		case fact.P == graph.None:
			m.weigh(n, like, 1, true)
		case role == schema.GivenName || role == schema.FamilyName:
			if holders <= many { // or else the other part of the name has to find it
				m.weigh(n, m.name.like(m.Label(n, "")), 1, true)
			}
		case role == schema.Value:
			if holders <= few {
				m.weigh(n, like, 0.6, false)
			}
		case like < oneTypo && holders > few && taken > few:
		case role <= schema.Title:
			m.weigh(n, like, 1, true)
		default:
			m.weigh(n, like, 0.96, true)
		}
		if taken++; m.spent() || like < oneTypo && holders > many && taken > few {
			return
		}
	}
}

// weigh records a thing that has a text of some likeness, in a place of some weight.
func (m *matcher) weigh(n graph.NodeID, like likeness, weight float64, named bool) {
	if m.weighed++; like < unlike || !m.hasClasses(n) {
		return
	}
	c := Candidate{Node: n, Score: float64(like) * weight, like: like, named: named}
	for _, clue := range m.Clues {
		known, agrees := false, false
		for member := range m.Members(n) {
			k, a := m.check(member, clue)
			known, agrees = known || k, agrees || a
		}
		if agrees {
			c.agree++
		} else if known {
			c.disagree++
		}
	}
	if clues := len(m.Clues); clues > 0 { // a clue that the graph knows nothing of costs half as much as a wrong one
		c.Score *= 1 - 0.2*float64(clues-c.agree+c.disagree)/float64(clues)
	}
	if c.Score > m.found[n].Score {
		m.found[n] = c
	}
}

func (m *matcher) hasClasses(n graph.NodeID) bool {
	if len(m.Classes) == 0 {
		return true
	}
	var has []graph.NodeID
	for class := range m.Types(n) {
		if _, known := m.above[class]; !known {
			m.above[class] = nil
			for above := range m.Subclasses.Above(class) {
				if m.ctx.Err() != nil {
					break
				} else if slices.Contains(m.Classes, above) {
					m.above[class] = append(m.above[class], above)
				}
			}
		}
		has = append(has, m.above[class]...)
	}
	lacks := func(class graph.NodeID) bool { return !slices.Contains(has, class) }
	return len(has) > 0 && (!m.AllClasses || !slices.ContainsFunc(m.Classes, lacks))
}
