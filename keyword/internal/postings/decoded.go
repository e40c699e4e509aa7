package postings

import (
	"strings"
	"sync"
	"unsafe"
)

const (
	// minDecoded is the length from which a list takes longer to decode than all else that a word needs.
	minDecoded = 256
	// maxDecodedBytes bounds the lists that are kept for one field.
	maxDecodedBytes = 32 << 20
)

// decodedLists keeps the long posting lists of one field that have been read, since Bleve gives them back
// one document at a time and in no order. Few words are common, but many queries have one of them, and a
// search at each keystroke reads the same words again and again. It starts afresh when it is full.
type decodedLists struct {
	mu    sync.RWMutex
	lists map[string][]Posting
	bytes int
}

func (d *decodedLists) get(key string) []Posting {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return d.lists[key]
}

func (d *decodedLists) put(key string, list []Posting) {
	bytes := cap(list) * int(unsafe.Sizeof(Posting{}))
	if len(list) < minDecoded || bytes > maxDecodedBytes/2 {
		return
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.bytes += bytes; d.lists == nil || d.bytes > maxDecodedBytes {
		d.lists, d.bytes = map[string][]Posting{}, bytes
	}
	d.lists[strings.Clone(key)] = list
}
