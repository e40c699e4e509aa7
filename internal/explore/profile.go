package explore

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
)

const (
	profiled      = 64  // instances that a profile reads
	maxProperties = 200 // in a profile
)

// A Profile is what is said of the instances of a class, or of anything.
type Profile struct {
	Instances int
	Examples  []graph.Triple // one for each predicate, the commonest first
	Truncated bool           // there are more predicates
}

// ProfileOf reads a sample of the things that are stated to be of a class. For None it gives the
// predicates of the whole graph.
func ProfileOf(ctx context.Context, s *schema.Schema, class graph.NodeID) (p Profile, _ error) {
	g, uses, examples := s.Graph, map[graph.NodeID]int{}, map[graph.NodeID]graph.Triple{}
	if class == graph.None {
		for _, predicate := range g.Predicates() {
			uses[predicate] = g.PairCount(predicate)
		}
	} else {
		instances := s.Instances(class)
		p.Instances = len(instances)
		for e := range spread(ctx, instances, profiled) {
			subject := e.Node()
			for predicate, run := range graph.Runs(g.Out(subject)) {
				if uses[predicate]++; uses[predicate] == 1 {
					examples[predicate] = graph.Triple{S: subject, P: predicate, O: run[0].Node()}
				}
			}
		}
	}
	maps.DeleteFunc(uses, func(predicate graph.NodeID, n int) bool { return predicate == s.Type || n == 0 })
	predicates := slices.SortedFunc(maps.Keys(uses), func(a, b graph.NodeID) int {
		return cmp.Or(uses[b]-uses[a], cmp.Compare(g.Term(a), g.Term(b)))
	})
	p.Truncated = len(predicates) > maxProperties
	for _, predicate := range predicates[:min(len(predicates), maxProperties)] {
		example, sampled := examples[predicate]
		if !sampled {
			pair := g.Pairs(predicate)[0]
			example = graph.Triple{S: pair.Subject(), P: predicate, O: pair.Object()}
		}
		p.Examples = append(p.Examples, example)
	}
	return p, ctx.Err()
}
