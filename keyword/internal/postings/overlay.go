package postings

import (
	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph/cow"
)

// An overlay indexes the ids that Bleve has yet to take in. Its slices only grow, and only the
// newest overlay is ever extended, so the older ones can share them.
type overlay [fields]struct {
	from, to uint32
	keys     []string
	postings cow.Map[[]Posting]
}

// extended returns an overlay of all ids from the marks upwards.
func (o overlay) extended(paths *fullpath.Index, marks [fields]uint32) overlay {
	a := analyser{paths: paths}
	for f := range fields {
		part := &o[f]
		if part.from != marks[f] {
			part.from, part.to, part.keys, part.postings = marks[f], marks[f], nil, cow.Map[[]Posting]{}
		}
		if part.to < f.limit(paths) {
			part.postings = part.postings.Fork()
		}
		for ; part.to < f.limit(paths); part.to++ {
			for _, e := range a.analyse(f, part.to) {
				list := part.postings.Get(e.key)
				if len(list) == 0 {
					part.keys = append(part.keys, e.key)
				} else if last := &list[len(list)-1]; last.ID == part.to {
					last.Size = min(last.Size, uint8(e.size))
					continue
				}
				part.postings.Set(e.key, append(list, Posting{part.to, uint8(e.size)}))
			}
		}
	}
	return o
}
