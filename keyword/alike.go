package keyword

import (
	"context"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// Alike finds the literals and IRIs whose text may be a name as a whole. It calls enough up to three times,
// until that returns true: with the texts that have just the name's words, with those that may be one
// typing error away, and with those that have some of the words. A text may come more than once.
func (s *Searcher) Alike(ctx context.Context, name string, enough func(texts []graph.NodeID) bool) error {
	s, end, err := s.begin(ctx)
	if err != nil {
		return err
	}
	defer end()
	return reading.Alike(ctx, s.src, name, enough)
}
