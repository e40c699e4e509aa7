package words

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/keytrail/keytrail/internal/rdf"
)

func TestSplit(t *testing.T) {
	for text, want := range map[string]string{
		"Grey  Gull_2":                        "grey gull 2",
		"parseXMLFiles URLs":                  "parsexmlfiles +parse +xml +files urls",
		"covid19 A360-30":                     "covid19 +covid +19 a360 +a +360 30",
		"O'Reilly’s 'quoted'":                 "oreillys +o +reilly +s quoted",
		"C++11, C♯ A- (AB+)":                  "c++ +c +++ 11 c# +c +# a- +a +- ab+ +ab ++",
		"a+b x-ray well- 2019- page#top CD4+": "a b x ray well 2019 page top cd4+ +cd +4 ++",
		"9f3a7c21be":                          "9f3a7c21be",
		"Ångström Straße ǅ ＡＢ":                "angstrom strasse dz ab",
		"e\u0301te\u0301":                     "ete",
		"東京タワーa 서울":                           "東 京 タ ワ ー a 서 울",
		"हिन्दी":                              "हिन्दी",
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

func TestMarkupIsReadAsItsText(t *testing.T) {
	for markup, want := range map[string]string{
		"<p>L&uuml;beck</p><p>Kiel &amp; H<sub>2</sub>O</p>":  "Lübeck Kiel & H2O",
		`<a href="http://x/hidden">shown</a><br/>1 < 2`:       "shown 1 < 2",
		"<style>p{}</style>a<script>x<y</script><!-- no -->b": "a b",
		"<title><b>bo</b>ld</title><![CDATA[raw]]>":           "bold raw",
	} {
		if got := Text(rdf.TypedLiteral(markup, rdf.NamespaceRDF+"HTML")); got != want {
			t.Errorf("%s: got %q, want %q", markup, got, want)
		}
		if got := Text(rdf.Literal(markup)); got != markup {
			t.Errorf("a plain string became %q", got)
		}
	}
}

func TestDOI(t *testing.T) {
	for _, text := range []string{"10.1000/A(b)", "DOI:10.1000/a(B)", "http://dx.doi.org/10.1000%2Fa%28b%29", "https://doi.org/10.1000/a(b)"} {
		if got := DOI(text); got != "10.1000/a(b)" {
			t.Errorf("%s: got %q", text, got)
		}
	}
	for _, text := range []string{"10.5/3", "10.1000/", "10.1000/a b", "http://example.org/10.1000/a", "110.1000/a", "10.1000"} {
		if got := DOI(text); got != "" {
			t.Errorf("%s was taken for %q", text, got)
		}
	}
}

func TestEveryPartOfACompoundHasAClue(t *testing.T) {
	word := rapid.StringOfN(rapid.SampledFrom([]rune("abж")), 1, 16, -1)
	rapid.Check(t, func(t *rapid.T) {
		key, c := word.Draw(t, "key"), rapid.SampledFrom([]Compounding{FewCompounds, ManyCompounds}).Draw(t, "kind")
		letters, clues := []rune(key), slices.Collect(c.Clues(key))
		for from := range letters {
			for to := from + 1; to <= len(letters); to++ {
				if part := string(letters[from:to]); c.Has(key, part) && !slices.Contains(clues, Clue(part)) {
					t.Fatalf("%q has the part %q, but only the clues %q", key, part, clues)
				}
			}
		}
	})
}
