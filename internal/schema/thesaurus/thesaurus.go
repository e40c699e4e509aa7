// Package thesaurus finds other words for a word: in WordNet, in the user's synonyms file, and in a
// short built-in list of everyday words for the things that schemas name.
package thesaurus

import (
	"cmp"
	_ "embed"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/internal/spill"
)

// A Thesaurus is safe for concurrent use. Its users hold its lease, and the last of them unmaps WordNet.
type Thesaurus struct {
	spill.Lease
	wordNet        *wordNet // nil if there is none
	user, everyday synonyms
}

// A Relative is another way to say a word, and what it costs to take it so.
type Relative struct {
	Text string // one word or several
	Cost cost.Cost
}

// Off is given as the folder of WordNet to turn it off.
const Off = "off"

//go:embed everyday.txt
var everyday string

// Open reads the synonyms file, if one is named, and finds WordNet: in the folder given, or else
// where packages install it. It is no error if it is not installed.
func Open(wordNetDir, synonymsFile string) (*Thesaurus, error) {
	t := new(Thesaurus)
	t.End = func() {
		if t.wordNet != nil {
			t.wordNet.close()
		}
	}
	var err error
	if t.everyday, err = parseSynonyms(everyday); err != nil {
		return nil, err
	}
	if synonymsFile != "" {
		text, err := os.ReadFile(synonymsFile)
		if err != nil {
			return nil, fmt.Errorf("read synonyms: %w", err)
		}
		if t.user, err = parseSynonyms(string(text)); err != nil {
			return nil, fmt.Errorf("read synonyms: %s:%w", synonymsFile, err)
		}
	}
	switch wordNetDir {
	case Off:
	case "":
		for _, dir := range []string{"/usr/share/wordnet", "/usr/local/share/wordnet"} {
			if t.wordNet, err = openWordNet(dir); err == nil {
				break
			}
		}
	default:
		if t.wordNet, err = openWordNet(wordNetDir); err != nil {
			return nil, fmt.Errorf("%s does not hold WordNet's index.noun, data.noun and their kin: %w", wordNetDir, err)
		}
	}
	return t, nil
}

// WordNet returns the folder of the WordNet in use, or "".
func (t *Thesaurus) WordNet() string {
	if t.wordNet == nil {
		return ""
	}
	return t.wordNet.dir
}

// IrregularBases returns the words that key is an irregular form of: write for written.
func (t *Thesaurus) IrregularBases(key string) []string {
	if t.wordNet == nil {
		return nil
	}
	return t.wordNet.irregularBases(key)
}

// IsPluralNoun reports whether WordNet has a noun of which key is the regular plural.
func (t *Thesaurus) IsPluralNoun(key string) bool {
	return t.wordNet != nil && slices.ContainsFunc(words.Bases(key), t.wordNet.isNoun)
}

// IsRare reports whether English has no such word but as a proper name. Without WordNet no word is.
func (t *Thesaurus) IsRare(key string) bool {
	return t.wordNet != nil && !words.IsFunctional(key) && !t.wordNet.isOrdinary(key)
}

// IsVerb reports whether WordNet has the key as a verb, and not as a noun.
func (t *Thesaurus) IsVerb(key string) bool { return t.wordNet != nil && t.wordNet.isOnlyVerb(key) }

// Declared returns the user's synonyms of the keys of a word or phrase.
func (t *Thesaurus) Declared(keys ...string) []Relative {
	found := relatives{}
	t.user.relate(keys, cost.Synonym, found)
	return found.sorted()
}

// Everyday returns the built-in synonyms of the keys of a word or phrase. They are meant for the
// names of classes and predicates only.
func (t *Thesaurus) Everyday(keys ...string) []Relative {
	found := relatives{}
	t.everyday.relate(keys, cost.Synonym, found)
	return found.sorted()
}

// Related returns the words that WordNet relates to key, closest first.
func (t *Thesaurus) Related(key string) []Relative {
	found := relatives{}
	if t.wordNet != nil && len(key) > 2 && !words.HasDigit(key) {
		t.wordNet.relate(key, found)
	}
	delete(found, key)
	return found.sorted()
}

type relatives map[string]cost.Cost

func (r relatives) add(text string, c cost.Cost) {
	if old, ok := r[text]; !ok || c < old {
		r[text] = c
	}
}

func (r relatives) sorted() []Relative {
	list := make([]Relative, 0, len(r))
	for text, c := range r {
		list = append(list, Relative{text, c})
	}
	slices.SortFunc(list, func(a, b Relative) int { return cmp.Or(cmp.Compare(a.Cost, b.Cost), strings.Compare(a.Text, b.Text)) })
	return list
}
