package postings

import (
	"sync/atomic"

	"github.com/blevesearch/bleve/v2/index/scorch"

	"github.com/keytrail/keytrail/internal/spill"
)

// A part is what we keep beside one of Bleve's segments, for as long as some [stored] has that segment.
type part struct {
	// blocks has, by document number, the block's number plus one, once looked up.
	blocks  []atomic.Uint32
	users   atomic.Int32
	account *spill.Account
	untrack func()
}

// A mappedSegment is a segment that has been written to its file.
type mappedSegment interface {
	Path() string
	Data() []byte
}

// partFor returns the part of a segment, which the caller must release before the segment. It is that of
// s, which may be nil, if s has the segment too: its documents keep their numbers for good.
func (s *stored) partFor(snapshot *scorch.SegmentSnapshot, memory *spill.Limit) *part {
	if s != nil {
		for i, old := range s.reader.Segments() {
			if old.Segment() == snapshot.Segment() {
				s.parts[i].users.Add(1)
				return s.parts[i]
			}
		}
	}
	p := &part{account: memory.OpenLasting(), untrack: func() {}}
	p.blocks = spill.Make[atomic.Uint32](p.account, int(snapshot.FullSize()))
	if file, ok := snapshot.Segment().(mappedSegment); ok {
		p.untrack = memory.Adopt(file.Path(), file.Data())
	}
	p.users.Store(1)
	return p
}

func (p *part) release() {
	if p.users.Add(-1) == 0 {
		p.untrack()
		p.account.Close()
	}
}
