package keyword

import (
	"context"

	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// Texts returns each run of the words that some literal or IRI has, forgiven as in a search. It is how
// a question finds its names and values.
func (s *Searcher) Texts(ctx context.Context, words []string) ([]reading.Run, error) {
	s, end, err := s.begin(ctx)
	if err != nil {
		return nil, err
	}
	defer end()
	return reading.Runs(ctx, s.src, words)
}
