package thesaurus

import (
	"fmt"
	"strings"

	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// synonyms maps the stems of a word or phrase to the other ways to say it.
type synonyms map[string][]string

// parseSynonyms reads the format that Solr and Elasticsearch use. A line "a, b, c" makes its entries
// synonyms of each other, "a, b => c, d" lets a query say a or b for c or d, and # begins a comment.
// An error begins with the number of the line.
func parseSynonyms(text string) (synonyms, error) {
	s := synonyms{}
	for i, line := range strings.Split(strings.TrimPrefix(text, "\uFEFF"), "\n") {
		if line, _, _ = strings.Cut(line, "#"); strings.TrimSpace(line) == "" {
			continue
		}
		left, right, oneWay := strings.Cut(line, "=>")
		if !oneWay {
			right = left
		}
		typed, meant := entries(left), entries(right)
		if len(typed) == 0 || len(meant) == 0 || !oneWay && len(typed) == 1 || strings.Contains(right, "=>") {
			return nil, fmt.Errorf(`%d: want "word, word, …" or "word => word", not %q`, i+1, strings.TrimSpace(line))
		}
		for _, from := range typed {
			key := stems(strings.Fields(from))
			for _, to := range meant {
				if to != from {
					s[key] = append(s[key], to)
				}
			}
		}
	}
	return s, nil
}

func entries(list string) []string {
	var all []string
	for entry := range strings.SplitSeq(list, ",") {
		var keys []string
		for _, t := range words.Split(nil, entry) {
			if !t.IsPart {
				keys = append(keys, t.Key)
			}
		}
		if len(keys) > 0 {
			all = append(all, strings.Join(keys, " "))
		}
	}
	return all
}

func stems(keys []string) string {
	var b strings.Builder
	for _, key := range keys {
		if !words.IsStop(key) || len(keys) == 1 {
			b.WriteString(words.Stem(key) + " ")
		}
	}
	return b.String()
}

func (s synonyms) relate(keys []string, c cost.Cost, found relatives) {
	if len(s) == 0 {
		return
	}
	for _, text := range s[stems(keys)] {
		found.add(text, c)
	}
}
