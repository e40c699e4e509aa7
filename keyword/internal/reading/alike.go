package reading

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/keyword/internal/postings"
)

const (
	// fewAlike is the number of texts that it is cheaper to read than to narrow down by a typo's spellings.
	fewAlike = 64
	// maxVotes bounds the postings that are counted to find the texts with some of a name's words.
	maxVotes = 20_000
	// slack allows for rounding in a sum of shares.
	slack = 0.001
)

// Alike finds the texts that may be a name as a whole. A name has no syntax, unlike a query. It calls
// enough with ever less likely texts until that returns true: those that have just the name's words, those
// that may be one typing error away, and those that have some of the words. The caller compares the texts.
func Alike(ctx context.Context, src Sources, name string, enough func(texts []graph.NodeID) bool) error {
	n := naming{reader: newReader(ctx, src), word: newWord(name)}
	if len(name) > MaxBytes || len(n.word.tokens) > 4*MaxWords {
		return fmt.Errorf("%w: a name may have %d words and %d bytes", ErrLimit, 4*MaxWords, MaxBytes)
	}
	hasContent := slices.ContainsFunc(n.word.tokens, func(t words.Token) bool { return !t.IsPart && isContent(t.Key) })
	for i, t := range n.word.tokens {
		if t.IsPart {
			continue
		}
		repeated := slices.ContainsFunc(n.pieces, func(p *piece) bool { return p.key == t.Key })
		n.pieces = append(n.pieces, &piece{key: t.Key, token: i, counts: !repeated && (isContent(t.Key) || !hasContent)})
	}
	for _, stage := range []func() []Hit{n.same, n.mistyped, n.overlapping} {
		hits := stage()
		texts := make([]graph.NodeID, len(hits))
		for i, h := range hits {
			texts[i] = h.ID
		}
		if n.stopped() || enough(texts) {
			break
		}
	}
	return n.err
}

// A naming is the search for one name.
type naming struct {
	*reader
	word   *Word
	pieces []*piece
}

// A piece is a word of the name. A stop word or a repeated one does not count, and has no hits.
type piece struct {
	key    string
	token  int
	counts bool
	hits   []Hit
	read   bool // whether its hits have been looked up
}

func (p *piece) unknown() bool { return p.read && len(p.hits) == 0 }

func (n naming) hitsOf(p *piece) []Hit {
	if p.counts && !p.read {
		p.hits, p.read = n.tokenHits(n.word, p.token), true
	}
	return p.hits
}

// without returns texts among which are all that have the words outside pieces[from:to], and at most
// extra other words. It stops narrowing once they are few, and so is mostly spared the long lists of
// common words. Unless the lists are known, the longer word is taken for the rarer.
func (n naming) without(from, to, extra int) (hits []Hit, intact int) {
	rest := slices.DeleteFunc(slices.Concat(n.pieces[:from], n.pieces[to:]), func(p *piece) bool { return !p.counts })
	slices.SortStableFunc(rest, func(a, b *piece) int {
		switch {
		case a.read && b.read:
			return len(a.hits) - len(b.hits)
		case a.read:
			return -1
		case b.read:
			return 1
		}
		return len(b.key) - len(a.key)
	})
	for i, p := range rest {
		if i == 0 {
			hits = n.hitsOf(p)
		} else {
			hits = n.intersect(hits, n.hitsOf(p))
		}
		if len(hits) <= fewAlike/4 || i == len(rest)-1 {
			return filling(hits, float32(i+1)/float32(len(rest)+extra)), len(rest)
		}
	}
	return nil, 0
}

// filling returns the hits whose words are at least that share of their text.
func filling(hits []Hit, share float32) (kept []Hit) {
	for _, h := range hits {
		if h.share >= share-slack {
			kept = append(kept, h)
		}
	}
	return kept
}

func (n naming) same() []Hit {
	hits, _ := n.without(0, 0, 0)
	return hits
}

// mistyped rests on one error spoiling one word, or two neighbours if it involves the space between them.
// The other words are intact, and mostly leave few texts.
func (n naming) mistyped() []Hit {
	var found [][]Hit
	for from := range n.pieces {
		for to := from + 1; to <= min(from+2, len(n.pieces)) && !n.stopped(); to++ {
			if slices.ContainsFunc(n.pieces[:from], (*piece).unknown) || slices.ContainsFunc(n.pieces[to:], (*piece).unknown) {
				continue
			}
			hits, intact := n.without(from, to, 2)
			switch {
			case intact == 0:
				hits = filling(n.respellings(n.pieces[from:to]), 1)
			case len(hits) > fewAlike:
				hits = n.union(filling(hits, 1), filling(n.intersect(hits, n.respellings(n.pieces[from:to])), 1))
			}
			found = append(found, hits)
		}
	}
	return n.unionAll(found)
}

// respellings returns the texts that have what one or two words may have been before an error.
func (n naming) respellings(spoilt []*piece) []Hit {
	var lists [][]Hit
	key := spoilt[0].key
	split := func(left, right string) {
		if hits := n.keyHits(left, 0); len(hits) > 0 && right != "" {
			lists = append(lists, n.intersect(hits, n.keyHits(right, 0)))
		}
	}
	if len(spoilt) == 1 {
		lists = append(lists, n.similar(key, 1))
		for at, letter := range key {
			if at > 0 {
				split(key[:at], key[at:])                      // the space was left out
				split(key[:at], key[at+utf8.RuneLen(letter):]) // or a letter was typed for it
			}
		}
		return n.unionAll(lists)
	}
	other := spoilt[1].key
	_, last := utf8.DecodeLastRuneInString(key)
	_, first := utf8.DecodeRuneInString(other)
	split(key[:len(key)-last], key[len(key)-last:]+other) // the space was swapped with a letter
	split(key+other[:first], other[first:])
	lists = append(lists, n.keyHits(key+other, 0)) // or was typed by mistake
	if len(n.hitsOf(spoilt[0])) == 0 && len(n.hitsOf(spoilt[1])) == 0 || len(n.pieces) == 2 && len(key+other) < 12 {
		lists = append(lists, n.similar(key+other, 1)) // perhaps for a letter
	}
	return n.unionAll(lists)
}

func (n naming) similar(key string, edits int) []Hit {
	const maxSimilar = 256
	keys, err := n.Text.Similar(postings.Nodes, key, edits, maxSimilar)
	n.note(err)
	return n.anyKeyHits(keys, 0)
}

// overlapping returns the texts that have most of the rarer words, and those that are one of the words,
// as a given name or a family name is.
func (n naming) overlapping() (found []Hit) {
	var lists [][]Hit
	for _, p := range n.pieces {
		for edits := 1; p.counts && len(n.hitsOf(p)) == 0 && edits <= words.Edits(p.key) && !n.stopped(); edits++ {
			p.hits = n.similar(p.key, edits)
		}
		lists, found = append(lists, p.hits), append(found, filling(p.hits, 1)...)
	}
	slices.SortFunc(lists, func(a, b []Hit) int { return len(a) - len(b) })
	votes := map[graph.NodeID]float32{}
	for _, list := range lists {
		if len(votes) > 0 && len(votes)+len(list) > maxVotes {
			for id := range votes {
				if h, ok := Find(list, id); ok {
					votes[id] += 1 + h.share
				}
			}
			continue
		}
		for _, h := range list[:min(len(list), maxVotes)] {
			votes[h.ID] += 1 + h.share
		}
	}
	best := make([]Hit, 0, len(votes))
	for id, share := range votes {
		best = append(best, Hit{ID: id, share: share})
	}
	slices.SortFunc(best, func(a, b Hit) int { return cmp.Or(cmp.Compare(b.share, a.share), cmp.Compare(a.ID, b.ID)) })
	return append(best[:min(len(best), fewAlike)], found[:min(len(found), fewAlike)]...)
}
