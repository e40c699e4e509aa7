package rank

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/join"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// A board holds the answers found so far, and gives them their places.
type board struct {
	scorer
	Options
	readings []*reading.Reading

	found    map[string]*Answer // by their entities
	pending  []*Answer          // those that an unseen tree might still beat
	ranked   []*Answer
	byEntity map[graph.NodeID][]*Answer // the ranked, each under its entity of fewest edges
	best     cost.Cost

	entities []graph.NodeID // of the tree being considered
	key      []byte         // the same, as a key of found
}

func newBoard(s *schema.Schema, q *reading.Query, readings []*reading.Reading, opts Options) *board {
	return &board{
		scorer:  scorer{query: q, schema: s, graph: s.Graph, fits: map[fitKey]reading.Fit{}},
		Options: opts, readings: readings,
		found: map[string]*Answer{}, byEntity: map[graph.NodeID][]*Answer{}, best: cost.Never,
	}
}

func (b *board) isFull() bool { return len(b.ranked) >= b.Count }

// ceiling returns the most that an answer to a reading may cost. Connections get ever more and ever
// less telling, so they end at a window above the best. The entities that have all words do not.
func (b *board) ceiling(of *reading.Reading) cost.Cost {
	if len(of.Terms) == 1 && of.Terms[0].Kind == reading.Name && of.Skipped == b.readings[0].Skipped {
		return cost.Never - 1
	}
	return min(b.best+cost.Window, cost.Never-1)
}

// consider keeps a tree if it is the best so far over its entities, and reports whether they are new.
func (b *board) consider(t *join.Tree) (isNew bool) {
	b.entities, b.key = appendEntities(b.entities[:0], t, b.schema), b.key[:0]
	for _, n := range b.entities {
		b.key = binary.LittleEndian.AppendUint32(b.key, uint32(n))
	}
	old := b.found[string(b.key)]
	if old != nil && old.Parts.Total() < t.Cost || !b.admits(t) {
		return old == nil
	}
	parts := b.score(t)
	b.best = min(b.best, parts.Total())
	if old == nil {
		a := &Answer{Tree: t.Clone(), Parts: parts, Entities: slices.Clone(b.entities)}
		b.found[string(b.key)], b.pending = a, append(b.pending, a)
		return true
	}
	if more := parts.Total() - old.Parts.Total(); more < 0 || more == 0 && compareTrees(b.readings, b.schema, t, &old.Tree) < 0 {
		old.Tree, old.Parts = t.Clone(), parts
	}
	return false
}

// admits reports whether the tree being considered passes the filters.
func (b *board) admits(t *join.Tree) bool {
	if b.Within != nil && !slices.ContainsFunc(t.Covers, func(c join.Cover) bool { return b.Within(c.Node) || b.Within(c.Triple.O) }) {
		return false
	}
	for _, hits := range b.query.Excluded {
		if slices.ContainsFunc(b.entities, func(n graph.NodeID) bool { return b.has(n, hits) }) {
			return false
		}
	}
	return true
}

// has reports whether an entity's IRI, or one of its literals or classes, is among the hits.
func (b *board) has(n graph.NodeID, hits []reading.Hit) bool {
	if _, ok := reading.Find(hits, n); ok {
		return true
	}
	return slices.ContainsFunc(b.graph.Out(n), func(e graph.Edge) bool {
		_, ok := reading.Find(hits, e.Node())
		return ok && (e.Predicate() == b.schema.Type || b.graph.Kind(e.Node()) == rdf.KindLiteral)
	})
}

// settle gives the pending answers up to a cost their places. Ties are sorted only as far as needed,
// since that means reading terms.
func (b *board) settle(level cost.Cost) {
	slices.SortFunc(b.pending, func(x, y *Answer) int { return cmp.Compare(x.Parts.Total(), y.Parts.Total()) })
	for len(b.pending) > 0 && b.pending[0].Parts.Total() <= level && !b.isFull() {
		n := 1
		for n < len(b.pending) && b.pending[n].Parts.Total() == b.pending[0].Parts.Total() {
			n++
		}
		ties := b.pending[:n]
		slices.SortFunc(ties, func(x, y *Answer) int {
			return cmp.Or(len(x.Entities)-len(y.Entities), strings.Compare(x.sortKey(b.graph), y.sortKey(b.graph)))
		})
		for _, a := range ties {
			b.place(a)
		}
		b.pending = b.pending[n:]
	}
}

func (b *board) place(a *Answer) {
	if b.isFull() || a.Parts.Total() > b.ceiling(a.Reading) || b.isPadded(a) {
		return
	}
	rarest := slices.MinFunc(a.Entities, func(m, n graph.NodeID) int { return join.Degree(b.graph, m) - join.Degree(b.graph, n) })
	b.ranked, b.byEntity[rarest] = append(b.ranked, a), append(b.byEntity[rarest], a)
}

// isPadded reports whether an answer only adds entities to a better one that says as much. One that
// takes a word for a class or a predicate says something else than one that does not.
func (b *board) isPadded(a *Answer) bool {
	plain := a.Reading.Count(reading.Name) == len(a.Reading.Terms)
	for _, n := range a.Entities {
		for _, better := range b.byEntity[n] {
			if len(better.Entities) < len(a.Entities) && isSubset(better.Entities, a.Entities) &&
				(better.Reading == a.Reading || plain && better.Reading.Skipped&^a.Reading.Skipped == 0) {
				return true
			}
		}
	}
	return false
}

func isSubset(some, all []graph.NodeID) bool {
	return !slices.ContainsFunc(some, func(n graph.NodeID) bool { return !slices.Contains(all, n) })
}
