package lusolve

import (
	"context"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/lusolve/internal/sequence"
)

const (
	// The fill budget, in edges and operators made: for one strong component, and for all of them.
	componentFill = 1 << 19
	baseFill      = 1 << 20
	fillPerTriple = 2

	// defaultScanLimit is about where Path-Solve starts to cost more than any search is likely to.
	defaultScanLimit = 1 << 12
	// maxInserted is how many new edges a sequence can take note of. Each query tests them all.
	maxInserted = 1 << 10
)

// A Sequence is the path sequence of one version of a graph. It never changes, keeps nothing of the
// graph, and is safe for concurrent use.
type Sequence struct {
	built *sequence.Sequence
	// inserted has the edges that came between the build and the version known.
	known     graph.Version
	inserted  []graph.Triple
	scanLimit int
}

func newSequence(built *sequence.Sequence, err error) (*Sequence, error) {
	if err != nil {
		return nil, err
	}
	return &Sequence{built: built, known: built.Version, scanLimit: defaultScanLimit}, nil
}

// Build computes the path sequence of g, in time and space linear in g but for a sort. Strong
// components that are too dense to eliminate within that are left to search.
func Build(ctx context.Context, g *graph.Graph) (*Sequence, error) {
	budget := sequence.Budget{Component: fillOf(g), Total: baseFill + fillPerTriple*g.TripleCount()}
	return newSequence(sequence.Build(ctx, g, budget))
}

// Close ends a sequence that was built under a memory limit, where it lies in files, and all that
// [Sequence.After] has made of it. Any other needs no closing.
func (s *Sequence) Close() { s.built.Files.Close() }

// fillOf returns the fill budget for one strong component, which is eliminated on the heap.
func fillOf(g *graph.Graph) int {
	const termBytes = 512 // at worst, with the rows and columns of the matrix
	return min(componentFill, g.Memory().Bytes(spill.Paths)/termBytes)
}

// Unmarshal reads what [Sequence.MarshalBinary] wrote, and refuses anything else.
func Unmarshal(data []byte) (*Sequence, error) { return newSequence(sequence.Decode(data)) }

// MarshalBinary returns the sequence as it was built.
func (s *Sequence) MarshalBinary() ([]byte, error) {
	return s.built.Encode(), nil
}

// Version returns the version of the graph that s was built from.
func (s *Sequence) Version() graph.Version { return s.built.Version }

// Stats returns the sizes of s.
func (s *Sequence) Stats() sequence.Stats {
	return s.built.Stats()
}

// InTree reports whether a node lay in a dangling tree, where the labels are exact.
func (s *Sequence) InTree(n graph.NodeID) bool {
	return s.built.InTree(n)
}

// Known returns the latest version that s knows of: that of the build, or the last given to After.
func (s *Sequence) Known() graph.Version { return s.known }

// After returns a sequence that also serves g, for the queries that the changes provably do not affect.
// If they do not lead from the known version to g's, or insert too much, it returns s.
//
// Only new edges between resources need noting. Deleted edges are pruned from each p-expression, and
// edges to literals are always read from the graph.
func (s *Sequence) After(g *graph.Graph, changes ...*graph.Change) *Sequence {
	next := *s
	if next.known.Generation += uint64(len(changes)); next.known != g.Version() {
		return s
	}
	next.inserted = slices.Clip(s.inserted)
	for _, change := range changes {
		for _, q := range change.Inserted {
			if g.Kind(q.O) == rdf.KindLiteral {
				continue
			}
			if next.inserted = append(next.inserted, q.Triple()); len(next.inserted) > maxInserted {
				return s
			}
		}
	}
	return &next
}

// Current reports whether s serves every query on g as well as a new sequence would. A nil s does not.
func (s *Sequence) Current(g *graph.Graph) bool {
	return s != nil && s.serves(g.Version()) && len(s.inserted) == 0
}

// WithScanLimit returns s with another bound on how many elements and terms [Paths] may read before it
// searches instead.
func (s *Sequence) WithScanLimit(limit int) *Sequence {
	next := *s
	next.scanLimit = limit
	return &next
}

// serves reports whether s knows of every edge in that version of the graph.
func (s *Sequence) serves(v graph.Version) bool {
	return v.Epoch == s.known.Epoch && s.built.Version.Generation <= v.Generation && v.Generation <= s.known.Generation
}

// unaffected reports whether no path between the ends can use a new edge. Such a path would come to its
// first new edge by old edges alone, and likewise go on from its last.
func (s *Sequence) unaffected(e ends) bool {
	return !slices.ContainsFunc(s.inserted, func(t graph.Triple) bool { return e.mayCome(s.built, t.S) }) ||
		!slices.ContainsFunc(s.inserted, func(t graph.Triple) bool { return e.mayGoOn(s.built, t.O) })
}
