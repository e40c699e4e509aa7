package thesaurus

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/blevesearch/mmap-go"

	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// wordNet reads WordNet's database files, which are text (see wndb(5)). They are sorted, and point
// at each other by byte offset, so they are mapped and searched in place: there is nothing to load.
type wordNet struct {
	dir   string
	files []mmap.MMap
	parts map[byte]partOfSpeech // by WordNet's letter for it
}

type partOfSpeech struct {
	index      []byte // "lemma pos senses pointers [symbol…] senses tagged offset…"
	data       []byte // "offset file pos count (lemma id)… count (symbol offset pos from/to)… | gloss"
	exceptions []byte // "irregular base…"
}

// Limits on how far a word is followed. Rare senses, and the hyponyms of very general words, mislead
// more often than they help.
const (
	maxSenses   = 4
	maxHyponyms = 24
)

func openWordNet(dir string) (*wordNet, error) {
	w := &wordNet{dir: dir, parts: map[byte]partOfSpeech{}}
	var failed error
	open := func(name string) []byte {
		f, err := os.Open(filepath.Join(dir, name))
		if err != nil {
			failed = errors.Join(failed, err)
			return nil
		}
		defer f.Close()
		if info, err := f.Stat(); err == nil && info.Size() == 0 {
			return nil
		}
		mapped, err := mmap.Map(f, mmap.RDONLY, 0)
		if err != nil {
			failed = errors.Join(failed, err)
			return nil
		}
		w.files = append(w.files, mapped)
		return mapped
	}
	for _, name := range []string{"noun", "verb", "adj"} {
		w.parts[name[0]] = partOfSpeech{open("index." + name), open("data." + name), open(name + ".exc")}
		if failed != nil {
			w.close()
			return nil, failed
		}
	}
	return w, nil
}

func (w *wordNet) close() {
	for _, file := range w.files {
		_ = file.Unmap() // it was only read
	}
}

// lineOf returns the fields after the first in the line of a sorted file that begins with word.
func lineOf(file []byte, word string) []string {
	prefix := []byte(word + " ")
	for len(file) > 0 {
		start := bytes.LastIndexByte(file[:len(file)/2], '\n') + 1
		line, rest, _ := bytes.Cut(file[start:], []byte{'\n'})
		switch {
		case bytes.HasPrefix(line, prefix):
			return strings.Fields(string(line[len(prefix):]))
		case bytes.Compare(line, prefix) < 0:
			file = rest
		default:
			file = file[:start]
		}
	}
	return nil
}

// irregularBases returns the words that key is an irregular form of: write for wrote.
func (w *wordNet) irregularBases(key string) []string {
	return append(lineOf(w.parts['n'].exceptions, key), lineOf(w.parts['v'].exceptions, key)...)
}

func (w *wordNet) isNoun(lemma string) bool {
	return lineOf(w.parts['n'].index, lemma) != nil
}

func (w *wordNet) isOnlyVerb(lemma string) bool {
	return lineOf(w.parts['v'].index, lemma) != nil && !w.isNoun(lemma)
}

// isOrdinary reports whether key is a form of a verb, an adjective, or a noun that takes no capital.
func (w *wordNet) isOrdinary(key string) bool {
	bases := slices.Concat([]string{key, strings.TrimSuffix(key, "ly")}, words.Bases(key), w.irregularBases(key), lineOf(w.parts['a'].exceptions, key))
	for _, ending := range [...]string{"er", "est", "r", "st"} {
		if root, ok := strings.CutSuffix(key, ending); ok && lineOf(w.parts['a'].index, root) != nil {
			return true
		}
	}
	return slices.ContainsFunc(bases, func(base string) bool {
		return lineOf(w.parts['v'].index, base) != nil || lineOf(w.parts['a'].index, base) != nil ||
			slices.ContainsFunc(w.senses('n', base), func(s synset) bool { return slices.Contains(s.lemmas, base) })
	})
}

// A synset is one meaning: the words that have it, and its links to others.
type synset struct {
	lemmas   []string
	pointers []string // four fields each
}

// synsetAt returns the empty synset for a line that is malformed.
func (w *wordNet) synsetAt(pos byte, offset string) synset {
	data := w.parts[pos].data
	at, err := strconv.Atoi(offset)
	if err != nil || at < 0 || at >= len(data) {
		return synset{}
	}
	line, _, _ := bytes.Cut(data[at:], []byte{'|'})
	fields := strings.Fields(string(line))
	if len(fields) < 4 {
		return synset{}
	}
	n, _ := strconv.ParseUint(fields[3], 16, 8)
	if fields = fields[4:]; len(fields) <= 2*int(n) {
		return synset{}
	}
	var s synset
	for i := range n {
		lemma, _, _ := strings.Cut(fields[2*i], "(")
		s.lemmas = append(s.lemmas, lemma)
	}
	pointers, _ := strconv.ParseUint(fields[2*n], 10, 16)
	s.pointers = fields[2*n+1:]
	s.pointers = s.pointers[:min(4*int(pointers), len(s.pointers)/4*4)]
	return s
}

// linked returns the synsets that s points at with a symbol, or none if there are too many.
func (w *wordNet) linked(s synset, symbol string) []synset {
	var at []int
	for i := 0; i < len(s.pointers); i += 4 {
		if s.pointers[i] == symbol {
			at = append(at, i)
		}
	}
	if len(at) > maxHyponyms {
		return nil
	}
	linked := make([]synset, len(at))
	for j, i := range at {
		linked[j] = w.synsetAt(s.pointers[i+2][0], s.pointers[i+1])
	}
	return linked
}

// senses returns the commonest meanings of a lemma as one part of speech.
func (w *wordNet) senses(pos byte, lemma string) []synset {
	fields := lineOf(w.parts[pos].index, lemma)
	if len(fields) < 2 {
		return nil
	}
	n, _ := strconv.ParseUint(fields[1], 10, 16)
	offsets := fields[max(0, len(fields)-int(n)):]
	var senses []synset
	for _, offset := range offsets[:min(len(offsets), maxSenses)] {
		senses = append(senses, w.synsetAt(pos, offset))
	}
	return senses
}

// relate adds the synonyms of key, the words derived from it, and its hypernyms and hyponyms.
func (w *wordNet) relate(key string, found relatives) {
	add := func(c cost.Cost, synsets ...synset) {
		for _, s := range synsets {
			for _, lemma := range s.lemmas {
				found.add(strings.ReplaceAll(strings.ToLower(lemma), "_", " "), c)
			}
		}
	}
	for pos, part := range w.parts {
		bases := append(lineOf(part.exceptions, key), key)
		if pos == 'v' || pos == 'n' && strings.HasSuffix(key, "s") {
			bases = append(bases, words.Bases(key)...)
		}
		for _, base := range bases {
			for rank, sense := range w.senses(pos, base) {
				rarity := cost.Cost(rank) * cost.RareSense
				add(cost.Synonym+rarity, sense)
				add(cost.Synonym+cost.RareSense+rarity, w.linked(sense, "+")...)
				add(cost.Related+rarity, w.linked(sense, "@")...)
				add(cost.Related+rarity, w.linked(sense, "~")...)
			}
		}
	}
}
