package batch

import (
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/store"
)

// An amendment restates only what a file says of some subjects.
type amendment struct {
	of     string // the Digest of the version that it amends
	covers func(subject rdf.Term) bool
}

// Amend is [Batch.Restate] for a file that has changed only in what it says of the subjects that covers
// accepts, since the version with that digest. The last source.Statements quads are all that it says of them.
//
// If another server has stored another version meanwhile, that one stays, until the file is next looked at.
func (b *Batch) Amend(source store.Source, digest string, covers func(subject rdf.Term) bool) {
	b.Restate(source)
	b.files[len(b.files)-1].amends = &amendment{digest, covers}
}

func (p *Plan) amend(f file) {
	now, stored := p.assert[f.from:f.to], p.tx.Sources(f.source.Path)
	if len(stored) == 0 || stored[0].Path != f.source.Path || stored[0].Digest != f.amends.of {
		clear(now)
		return
	}
	covered := func(subject graph.NodeID) bool { return f.amends.covers(p.before.Graph.Term(subject)) }
	replaced := p.compare(stored[0].ID, p.tx.StatedOf(stored[0].ID, covered), now)
	f.source.Statements += stored[0].Statements - replaced
	p.tx.PutSource(f.source)
}
