package thesaurus

import (
	"slices"
	"strconv"
	"strings"

	"github.com/keytrail/keytrail/internal/schema/words"
)

// Uses says how common a word is as each part of speech: 0 if it is never one, and else 1 more than the
// number of its senses that were met in WordNet's corpus. Without WordNet all are 0.
type Uses struct{ Noun, Verb, Adjective int }

// Known reports whether the dictionary has the word.
func (u Uses) Known() bool { return u != Uses{} }

// Uses returns the uses of a key, or of a word that it is a form of.
func (t *Thesaurus) Uses(key string) Uses {
	w := t.wordNet
	if w == nil {
		return Uses{}
	}
	of := func(pos byte, regular bool) (most int) {
		lemmas := append(lineOf(w.parts[pos].exceptions, key), key)
		if regular {
			lemmas = append(lemmas, words.Bases(key)...)
		}
		for _, lemma := range lemmas {
			if fields := lineOf(w.parts[pos].index, lemma); len(fields) > 2 {
				senses, _ := strconv.Atoi(fields[1])
				if at := len(fields) - senses - 1; senses > 0 && at > 0 {
					tagged, _ := strconv.Atoi(fields[at])
					most = max(most, 1+tagged)
				}
			}
		}
		return most
	}
	return Uses{of('n', strings.HasSuffix(key, "s")), of('v', true), of('a', false)}
}

// Attributes returns the nouns for what an adjective measures: loudness for loud. It is low if it stands
// for little of that, as far as WordNet tells: it lists an attribute's adjectives with the high one first.
func (t *Thesaurus) Attributes(adjective string) (nouns []string, low bool) {
	w := t.wordNet
	if w == nil {
		return nil, false
	}
	for _, sense := range w.senses('a', adjective) {
		for _, attribute := range w.linked(sense, "=") {
			if values := w.linked(attribute, "="); len(values) == 2 {
				return attribute.lemmas, !slices.Equal(values[0].lemmas, sense.lemmas)
			}
		}
	}
	return nil, false
}

// Broader returns the nouns for what a noun is a kind of, in its two commonest senses and a few steps up:
// business for manufacturer.
func (t *Thesaurus) Broader(noun string) (nouns []string) {
	w := t.wordNet
	if w == nil {
		return nil
	}
	const steps = 3
	senses := w.senses('n', noun)
	senses = senses[:min(len(senses), 2)]
	for range steps {
		var above []synset
		for _, s := range senses {
			above = append(above, w.linked(s, "@")...)
		}
		for _, s := range above {
			nouns = append(nouns, s.lemmas...)
		}
		senses = above
	}
	return nouns
}
