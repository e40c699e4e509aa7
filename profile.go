package keytrail

import (
	"context"

	"github.com/keytrail/keytrail/internal/explore"
	"github.com/keytrail/keytrail/internal/graph"
)

// A Profile tells what is said of the instances of a class.
type Profile struct {
	Instances int // that are stated to be of the class itself
	// Properties are the predicates but rdf:type, the commonest first. Truncated says that there are over 200.
	Properties []Property
	Truncated  bool
}

// A Property is a predicate, and the two ends of one triple that has it.
type Property struct {
	Predicate       Node
	Subject, Object Thing
}

// Profile reads a sample of the instances of a class, given by its id. For "" it gives the predicates of
// the whole graph.
func (db *DB) Profile(ctx context.Context, class, lang string) (*Profile, error) {
	s, err := db.engine.Snapshot()
	if err != nil {
		return nil, err
	}
	defer s.Release()
	id := graph.None
	if class != "" {
		if id, err = explore.Mentioned(s.Graph, class); err != nil {
			return nil, err
		}
	}
	found, err := explore.ProfileOf(ctx, s.Text.Schema(), id)
	if err != nil {
		return nil, err
	}
	p := &Profile{Instances: found.Instances, Truncated: found.Truncated}
	for _, t := range found.Examples {
		p.Properties = append(p.Properties, Property{nodeOf(s, t.P, lang), thingOf(s, t.S, lang), thingOf(s, t.O, lang)})
	}
	return p, nil
}
