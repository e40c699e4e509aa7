package graph

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
)

// Contents is what a base is built from. Both sequences are read twice, once to measure and once to
// fill, so that building needs little memory but the base's own.
type Contents struct {
	Version Version
	Limit   NodeID          // above every id
	Terms   iter.Seq[Entry] // in order of id, each used by some quad
	Quads   iter.Seq[Quad]  // distinct, in the order of Quad.Compare
	// PassThrough is the junction rule. It is asked of each node once all edges are in place.
	PassThrough func(*Graph, NodeID) bool
	// In, if not nil, returns the edges that reach a node, which spares sorting them.
	In func(NodeID) []Edge
	// Err, if not nil, says why a sequence ended early.
	Err func() error
	// Memory is the limit that the graph and its users keep to. It may be nil.
	Memory *spill.Limit
}

// Contents returns g as the contents of a new base.
func (g *Graph) Contents() Contents {
	return Contents{
		Version: g.version, Limit: g.limit, Terms: g.Terms(), Quads: g.Quads(), In: g.In, Memory: g.memory,
		PassThrough: func(_ *Graph, n NodeID) bool { return g.PassThrough(n) },
	}
}

// New builds a graph in memory.
func New(ctx context.Context, c Contents) (*Graph, error) {
	b, err := build(ctx, c, func(size int) ([]byte, error) { return make([]byte, size), nil })
	if err != nil {
		return nil, err
	}
	return newGraph(b, c.Memory), nil
}

// FromQuads builds a graph in memory at generation 0, numbering terms as they first appear. With a
// nil rule, paths pass through no node.
func FromQuads(quads []rdf.Quad, passThrough func(*Graph, NodeID) bool) *Graph {
	var d Dictionary
	ids := make([]Quad, len(quads))
	for i, q := range quads {
		ids[i] = d.InternQuad(q)
	}
	slices.SortFunc(ids, Quad.Compare)
	g, err := New(context.Background(), Contents{
		Limit: d.Limit(), Terms: d.Terms(), Quads: slices.Values(slices.Compact(ids)), PassThrough: passThrough,
	})
	if err != nil {
		panic(err) // nothing cancels the build, and the contents are well-formed
	}
	return g
}

// MaxTriples is the most triples, and the most quads, that 32-bit list offsets can address.
const MaxTriples = math.MaxUint32

// census is what the first pass counts.
type census struct {
	header
	pairs, named []uint32 // by id: the length of its list; named is nil if there are no named graphs
}

func build(ctx context.Context, c Contents, allocate func(size int) ([]byte, error)) (*base, error) {
	failed := func() error {
		if c.Err != nil && c.Err() != nil {
			return c.Err()
		}
		return ctx.Err()
	}
	account := c.Memory.Open()
	defer account.Close()
	n, err := measure(c, account)
	if err != nil {
		return nil, err
	}
	if err := failed(); err != nil {
		return nil, err
	}
	_, size := lay(&n.header, nil)
	data, err := allocate(size)
	if err != nil {
		return nil, err
	}
	b, _ := lay(&n.header, data)
	*b.header = n.header
	b.fillTerms(c.Terms)
	b.fillQuads(c.Quads, n)
	if err := failed(); err != nil {
		return nil, err
	}
	if c.In != nil {
		b.copyIn(c.In)
	} else {
		b.fillIn()
	}
	g := newGraph(b, c.Memory)
	for id := range g.limit {
		if g.IsNode(id) {
			b.header.Nodes++
			if c.PassThrough != nil && c.PassThrough(g, id) {
				b.flags[id] |= flagPass
			}
		}
	}
	return b, ctx.Err()
}

func measure(c Contents, account *spill.Account) (*census, error) {
	n := &census{pairs: spill.Make[uint32](account, int(c.Limit))}
	n.Magic, n.Version, n.Limit = magic, c.Version, uint64(max(c.Limit, 1))
	for e := range c.Terms {
		if e.ID == None || e.ID >= c.Limit {
			return nil, fmt.Errorf("term %.80s has id %d, outside 1 to %d", e.Term, e.ID, c.Limit-1)
		}
		n.Terms++
		n.TextBytes += uint64(len(e.Term))
	}
	for quads := range byTriple(c.Quads) {
		for _, q := range quads {
			if max(q.S, q.P, q.O, q.G) >= c.Limit {
				return nil, fmt.Errorf("quad %v uses an id above %d", q, c.Limit-1)
			}
			if q.G == None {
				continue
			}
			if n.named == nil {
				n.named = spill.Make[uint32](account, int(c.Limit))
			}
			n.Named++
			tally(&n.named[q.G], &n.Graphs)
		}
		n.Triples++
		tally(&n.pairs[quads[0].P], &n.Predicates)
		if quads[len(quads)-1].G != None {
			n.Placed += uint64(len(quads))
		}
	}
	if max(n.Triples, n.Named) > MaxTriples {
		return nil, fmt.Errorf("the graph has more than %d triples", uint64(MaxTriples))
	}
	return n, nil
}

// tally counts an item of a list, and the list too if this is its first.
func tally(length *uint32, lists *uint64) {
	if *length++; *length == 1 {
		*lists++
	}
}

// byTriple yields the quads of each triple together, in a slice that it uses again.
func byTriple(quads iter.Seq[Quad]) iter.Seq[[]Quad] {
	return func(yield func([]Quad) bool) {
		var run []Quad
		for q := range quads {
			if len(run) > 0 && run[0].Triple() != q.Triple() {
				if !yield(run) {
					return
				}
				run = run[:0]
			}
			run = append(run, q)
		}
		if len(run) > 0 {
			yield(run)
		}
	}
}

func (b *base) fillTerms(terms iter.Seq[Entry]) {
	var end uint64
	next := NodeID(0)
	for e := range terms {
		for ; next <= e.ID; next++ {
			b.textStart[next] = end
		}
		end += uint64(copy(b.texts[end:], e.Term))
		b.textStart[next] = end
		b.flags[e.ID] = flagsFor(e.Term.Kind())
		*b.vacancy(e.Term) = e.ID
	}
	for ; int(next) < len(b.textStart); next++ {
		b.textStart[next] = end
	}
}

// fillQuads fills every list but in. The quads arrive sorted, so each list comes out sorted.
func (b *base) fillQuads(quads iter.Seq[Quad], n *census) {
	nextPair, nextNamed := b.pairs.open(n.pairs), b.named.open(n.named)
	triples, placed := 0, b.placed[:0]
	for run := range byTriple(quads) {
		t := run[0].Triple()
		b.out.items[triples] = NewEdge(t.P, t.O)
		triples++
		b.out.start[t.S+1]++
		b.pairs.items[nextPair[t.P]] = newPair(t.S, t.O)
		nextPair[t.P]++
		if run[len(run)-1].G == None {
			continue
		}
		placed = append(placed, run...)
		for _, q := range run {
			if q.G != None {
				b.named.items[nextNamed[q.G]] = q
				nextNamed[q.G]++
			}
		}
	}
	accumulate(b.out.start)
}

// open writes the directory of lists with the given lengths, and turns each length into the list's start.
func (s *sparse[T]) open(lengths []uint32) (starts []uint32) {
	i := 0
	for key, length := range lengths {
		if length > 0 {
			s.keys[i], s.start[i+1], lengths[key] = NodeID(key), s.start[i]+length, s.start[i]
			i++
		}
	}
	return lengths
}

func (b *base) copyIn(edges func(NodeID) []Edge) {
	for n := range NodeID(b.header.Limit) {
		from := b.in.start[n]
		b.in.start[n+1] = from + uint32(copy(b.in.items[from:], edges(n)))
	}
}

// fillIn is a counting sort of the pairs by object. It fills each list from its end, going through
// the pairs backwards, which leaves the lists sorted and start pointing at their beginnings.
func (b *base) fillIn() {
	for _, p := range b.pairs.items {
		b.in.start[p.Object()]++
	}
	accumulate(b.in.start)
	for _, predicate := range slices.Backward(b.pairs.keys) {
		for _, p := range slices.Backward(b.pairs.of(predicate)) {
			b.in.start[p.Object()]--
			b.in.items[b.in.start[p.Object()]] = NewEdge(predicate, p.Subject())
		}
	}
}

func accumulate(counts []uint32) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}
