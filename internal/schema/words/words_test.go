package words

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestSplit(t *testing.T) {
	for text, want := range map[string]string{
		"Grey  Gull_2":         "grey gull 2",
		"parseXMLFiles URLs":   "parsexmlfiles +parse +xml +files urls",
		"covid19 A360-30":      "covid19 +covid +19 a360 +a +360 30",
		"O'Reilly’s 'quoted'":  "oreillys +o +reilly +s quoted",
		"9f3a7c21be":           "9f3a7c21be",
		"Ångström Straße ǅ ＡＢ": "angstrom strasse dz ab",
		"e\u0301te\u0301":      "ete",
		"東京タワーa 서울":            "東 京 タ ワ ー a 서 울",
		"हिन्दी":               "हिन्दी",
	} {
		var got []string
		for _, token := range Split(nil, text) {
			got = append(got, map[bool]string{true: "+"}[token.IsPart]+token.Key)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestInflections(t *testing.T) {
	for _, pair := range [][2]string{{"box", "boxes"}, {"city", "cities"}, {"plan", "planning"}, {"hire", "hired"}, {"bus", "buses"}} {
		if !slices.Contains(Inflections(pair[0]), pair[1]) || !slices.Contains(Inflections(pair[1]), pair[0]) {
			t.Errorf("%v are not forms of each other", pair)
		}
	}
	if forms := Inflections("king"); slices.Contains(forms, "k") || slices.Contains(Inflections("news"), "new") {
		t.Error("an ending was cut from a word that has none")
	}
}

// slowDistance is the definition of the distance, with no bound.
func slowDistance(a, b []rune) int {
	if len(a) == 0 || len(b) == 0 {
		return len(a) + len(b)
	}
	replace := slowDistance(a[1:], b[1:])
	if a[0] != b[0] {
		replace++
	}
	least := min(replace, 1+slowDistance(a[1:], b), 1+slowDistance(a, b[1:]))
	if len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0] {
		least = min(least, 1+slowDistance(a[2:], b[2:]))
	}
	return least
}

func TestDistanceAgreesWithItsDefinition(t *testing.T) {
	word := rapid.SliceOfN(rapid.SampledFrom([]rune("abж")), 0, 6)
	rapid.Check(t, func(t *rapid.T) {
		a, b, limit := word.Draw(t, "a"), word.Draw(t, "b"), rapid.IntRange(0, 2).Draw(t, "limit")
		if got, want := Distance(string(a), string(b), limit), min(slowDistance(a, b), limit+1); got != want {
			t.Fatalf("got %d, want %d", got, want)
		}
	})
}
