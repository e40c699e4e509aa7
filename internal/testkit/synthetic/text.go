package synthetic

import "strings"

const (
	vocabularySize = 300_000
	familyNames    = 200_000
)

// Title returns the title of paper n: four to ten words of a Zipf vocabulary, and a few stop words.
func (b Bibliography) Title(n int) string {
	r := b.random(forTitle, n)
	title := make([]byte, 0, 128)
	for i := range 4 + r.below(7) {
		if i > 0 {
			title = append(title, ' ')
			if r.chance(0.22) {
				title = append(append(title, r.pick(stopWords)...), ' ')
			}
		}
		title = appendCapital(title, titleWord(r.zipf(vocabularySize, 2)))
	}
	return string(title)
}

// PersonName returns the name of person n. As in life, some people share one.
func (b Bibliography) PersonName(n int) string {
	r := b.random(forPerson, n)
	given, rank := givenNames[r.zipf(len(givenNames), 30)], r.zipf(familyNames, 25)
	if rank < len(commonFamilyNames) {
		return given + " " + commonFamilyNames[rank]
	}
	return string(appendCapital([]byte(given+" "), coin(rank, familyEndings)))
}

// VenueName returns the name of venue n: an acronym, which no other venue has.
func (b Bibliography) VenueName(n int) string { return strings.ToUpper(coin(n, venueEndings)) }

// titleWord returns the word of a rank: real words first, then coined ones.
func titleWord(rank int) string {
	if rank < len(commonWords) {
		return commonWords[rank]
	}
	return coin(rank, wordEndings)
}

// coin spells a number as a word that can be spoken: an ending, and syllables for what remains.
// Different numbers give different words.
func coin(n int, endings []string) string {
	const consonants, vowels = "bdfgklmnprstvz", "aeiou"
	word, ending := make([]byte, 0, 16), endings[n%len(endings)]
	for n = n/len(endings) + 1; n > 0; n /= len(consonants) * len(vowels) {
		n--
		word = append(word, consonants[n%len(consonants)], vowels[n/len(consonants)%len(vowels)])
	}
	return string(append(word, ending...))
}

// appendCapital appends a lower-case ASCII word with its first letter raised.
func appendCapital(text []byte, word string) []byte {
	return append(append(text, word[0]-'a'+'A'), word[1:]...)
}
