package reading

import (
	"strings"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"

	"github.com/keytrail/keytrail/internal/schema/thesaurus"
)

// A Memo keeps the senses that WordNet gives for recent words, since finding and stemming them takes as
// long as a simple search. They do not depend on the graph. The zero Memo is ready for concurrent use.
type Memo struct {
	slots [4096]atomic.Pointer[memoEntry]
}

type memoEntry struct {
	key    string
	senses []sense
}

// related returns the senses of the words related to key, which must not be changed.
func (m *Memo) related(t *thesaurus.Thesaurus, key string) []sense {
	slot := &m.slots[xxhash.Sum64String(key)%uint64(len(m.slots))]
	entry := slot.Load()
	if entry == nil || entry.key != key {
		entry = &memoEntry{strings.Clone(key), sensesOf(t.Related(key))}
		slot.Store(entry)
	}
	return entry.senses
}
