package postings

import (
	"slices"
	"strings"

	index "github.com/blevesearch/bleve_index_api"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/internal/spill"
)

// A Posting says that the text of an id has a key.
type Posting struct {
	ID uint32
	// Size says how much of the text the key is: one word in Size, stop words aside. Each of the two
	// parts of a compound has twice the size of the whole.
	Size uint8
}

// A View is the index of one generation. It is safe for concurrent use, and what it returns does not
// depend on what has been flushed.
type View struct {
	paths   *fullpath.Index
	stored  *stored
	overlay overlay
}

// Close releases the view.
func (v *View) Close() { v.stored.Release() }

// Postings returns the postings of a key in order of id. The caller must not change them.
func (v *View) Postings(account *spill.Account, f Field, key string) (list []Posting, err error) {
	recent, shared := v.overlay[f].postings.Get(key), v.paths.Graph.Memory() == nil
	if shared {
		list = v.stored.decoded[f].get(key)
	}
	if list == nil {
		if list, err = v.stored.postings(account, f, key, len(recent)); err != nil {
			return nil, err
		} else if shared {
			v.stored.decoded[f].put(key, list)
		}
	}
	if len(recent) == 0 && v.stored.stamp.Version == v.paths.Graph.Version() {
		return list, nil
	} else if shared {
		list = slices.Concat(list, recent)
	} else {
		list = append(list, recent...)
	}
	return slices.DeleteFunc(list, func(p Posting) bool { return !f.inUse(v.paths, p.ID) }), nil
}

// Completions returns, in order, up to limit keys that begin with prefix and are longer than it.
func (v *View) Completions(f Field, prefix string, limit int) ([]string, error) {
	dictionary, err := v.stored.reader.FieldDictPrefix(f.String(), []byte(prefix))
	if err != nil {
		return nil, err
	}
	return v.keys(f, dictionary, limit, func(key string) bool { return key != prefix && strings.HasPrefix(key, prefix) })
}

// Similar returns, in order, up to limit other keys within one or two edits of key.
func (v *View) Similar(f Field, key string, edits, limit int) ([]string, error) {
	dictionary, err := v.stored.reader.FieldDictFuzzy(f.String(), key, edits, "")
	if err != nil {
		return nil, err
	}
	return v.keys(f, dictionary, limit, func(other string) bool {
		return other != key && other[0] >= ' ' && words.Distance(key, other, edits) <= edits
	})
}

// keys returns the first wanted keys of Bleve's dictionary and the overlay that an id in use has.
func (v *View) keys(f Field, dictionary index.FieldDict, limit int, wanted func(string) bool) ([]string, error) {
	defer dictionary.Close()
	account := v.paths.Graph.Memory().Open()
	defer account.Close()
	var keys []string
	flushed := v.stored.stamp.Version == v.paths.Graph.Version()
	for len(keys) < limit {
		entry, err := dictionary.Next()
		if err != nil {
			return nil, err
		} else if entry == nil {
			break
		}
		if !wanted(entry.Term) {
			continue
		}
		// A replaced document leaves its keys in the dictionary until its segment is merged.
		if !flushed || v.stored.hasReplaced {
			list, err := v.Postings(account, f, entry.Term)
			if account.Close(); err != nil {
				return nil, err
			} else if len(list) == 0 {
				continue
			}
		}
		keys = append(keys, entry.Term)
	}
	inUse := func(p Posting) bool { return f.inUse(v.paths, p.ID) }
	for _, key := range v.overlay[f].keys {
		if wanted(key) && slices.ContainsFunc(v.overlay[f].postings.Get(key), inUse) {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	keys = slices.Compact(keys)
	return keys[:min(len(keys), limit)], nil
}
