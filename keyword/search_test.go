package keyword

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
)

const harbour = `
	ann a Sailor, ann firstName 'Ann', ann lastName 'Berg', ann homeTown 'Oslo', ann email 'ann.berg@fleet.example',
	bo a Sailor, bo name 'Bo_Köhler', bo homeTown 'Oslo', bo reportsTo ann, bo hireDate '2019-04-01T09:00:00',
	cy a Captain, cy name 'Cy_Foerster', cy reportsTo bo, Captain rdfs:subClassOf Sailor,
	cy coached bo, bo coached ann, bo rescuedBy ann, cy rescuedBy bo,
	cy birthDate May_Day, cy birthPlace Bergen_Harbour,
	gull a Boat, gull name 'Grey_Gull', gull ownedBy ann, gull builtBy yard, gull code 'K360-3041803',
	gull2 a Boat, gull2 name 'Grey_Gull_Returns', gull2 ownedBy bo, gull2 builtBy yard, gull2 code 'K360-77',
	tern a Boat, tern name 'Tern', tern ownedBy ann, tern builtBy bo, tern note 'Faster_than_the_Grey_Gull',
	who a Boat, who name 'The_Who', who ownedBy cy,
	yard name 'Northern_Shipyard', yard locatedIn Bergen_Harbour, ownedBy owl:inverseOf commands,
	builtBy rdfs:label 'constructor',
	lone a Sailor, lone name 'Lonely_Hermit', lone homeTown 'Oslo',
	XMLParser note 'covid-19_and_B12', cafe name 'Café_Zürich', plain name 'Cafe_Zurich', usa name 'U.S.A.',
	tokyo name '東京大学の図書館', yamada name '山田太郎', yamada worksAt tokyo, seoul name '서울대학교',
	Caf%C3%A9_Noir near cafe`

func quadsOf(text string) []rdf.Quad {
	return graphtest.Quads(strings.NewReplacer("rdfs:", rdf.NamespaceRDFS, "owl:", rdf.NamespaceOWL, "skos:", rdf.NamespaceSKOS).Replace(text))
}

func find(t *testing.T, s *Searcher, query string) Result {
	t.Helper()
	return must(s.Search(t.Context(), Request{Query: query, Limit: 10}))
}

// expectFirst checks, for each query, the entities of as many first answers as are given.
func expectFirst(t *testing.T, s *Searcher, cases [][2]string) {
	t.Helper()
	for _, c := range cases {
		answers := find(t, s, c[0]).Answers
		if got := brief(s, answers[:min(len(answers), 1+strings.Count(c[1], "|"))]); got != c[1] {
			t.Errorf("%s: got %q, want %q", c[0], brief(s, answers), c[1])
		}
	}
}

func TestReading(t *testing.T) {
	expectFirst(t, open(t, quadsOf(harbour), Options{WordNet: "off"}), [][2]string{
		{"grey gull", "gull | gull2 | tern"}, // a whole name, a part of one, a mention
		{"ann berg", "ann"},
		{"berg tern", "ann tern"},
		{"foerster tern", "bo cy tern"},
		{"boat tern", "tern"},
		{"berg boats", "ann gull | ann tern"},
		{"sailor foerster", "cy"}, // by a subclass
		{"sailors oslo", "bo | ann | lone"},
		{"tern owned by", "ann tern"},
		{"köhler reports to", "ann bo"},
		{"reports to köhler", "bo cy"},
		{"foerster reports to reports to", "ann bo cy"},
		{"berg owned by built by", "ann bo tern | ann gull yard"},
		{"köhler built by owned by", "ann bo tern"},
		{"köhler owned by built by", "bo gull2 yard"},
		{"who coached Köhler", "bo cy"},
		{"köhler coached", "ann bo"},
		{"who rescued Köhler", "ann bo"},
		{"köhler rescued", "bo cy"},
		{"rescued by köhler", "bo cy"},
		{"tern constructor", "bo tern"}, // by a predicate's label
		{"berg commands", "ann gull | ann tern"},
		{"berg email", "ann"},
		{"köhler boss", "ann bo"},
		{"who built the grey gull?", "gull yard"},
		{"what date was Köhler hired", "bo"},
		{"which boats have the same owner as Tern", "ann gull tern"},
		{"when was Foerster born", "May_Day cy"},
		{"where was Foerster born", "Bergen_Harbour cy"},
		{"where is the Northern Shipyard", "Bergen_Harbour yard"},
		{"the who", "who"},
		{"the who owned by", "cy who"},
		{"bergen harbour shipyard", "Bergen_Harbour yard"},
		{"<http://example.org/tern> berg", "ann tern"},
		{"captains", "Captain | cy"},
	})
}

func TestSharingIsNoConnectionUnlessAsked(t *testing.T) {
	expectFirst(t, open(t, quadsOf(harbour), Options{WordNet: "off"}), [][2]string{
		{"hermit berg", ""},
		{"hermit berg oslo", "ann lone"},
		{"hermit berg home town", "ann lone"},
		{"hermit berg sailor", "ann lone"},
	})
}

func TestForgiving(t *testing.T) {
	s := open(t, quadsOf(harbour), Options{WordNet: "off"})
	for _, c := range [][3]string{
		{"shipyerd", "yard", "shipyerd Shipyard typo"},
		{"nrothern", "yard", "nrothern Northern typo"},
		{"shippyerd", "yard", "shippyerd Shipyard typo"},
		{"shepyerd", "", ""},                                    // two edits take nine letters
		{"northern shepyerd", "yard", "shepyerd Shipyard typo"}, // except beside another word of the name
		{"tarn", "", ""}, // and one takes five
		{"northern shipy", "yard", "shipy Shipyard completion"},
		{"northern sh", "yard", "sh Shipyard completion"},
		{"lonelyhermit", "lone", ""},
		{"terns", "tern", "terns Tern inflection"},
		{"returning gull", "gull2", "returning Returns inflection"},
		{"tern constructer", "bo tern", "constructer constructor typo"},
		{"KOHLER", "bo", ""},
		{"koehler", "bo", ""},
		{"förster", "cy", ""},
		{"café zürich", "cafe", ""},
		{"cafe zurich", "plain", ""},
		{"café noir", "Caf%C3%A9_Noir", ""},
		{"xml parser", "XMLParser", ""},
		{"xmlparser", "XMLParser", ""},
		{"covid19", "XMLParser", ""},
		{"COVID-19 b-12", "XMLParser", ""},
		{"usa", "usa", ""},
		{"k360-3041803", "gull", ""},
		{"K360-3041804", "", ""},
		{"ann.berg@fleet.example", "ann", ""},
		{"berg.ann@fleet.example", "", ""},
		{"2019-04-01", "bo", ""},
		{"2019-01-04", "", ""},
		{"大学", "tokyo", ""},
		{"学大", "", ""},
		{"山田の図書館", "tokyo yamada", ""},
		{"서울", "seoul", ""},
	} {
		result := find(t, s, c[0])
		corrected := strings.Trim(fmt.Sprint(result.Corrections), "[{}]")
		if got := brief(s, result.Answers[:min(1, len(result.Answers))]); got != c[1] || corrected != c[2] {
			t.Errorf("%s: got %q correcting %q, want %q correcting %q", c[0], got, corrected, c[1], c[2])
		}
	}
}

func TestSyntax(t *testing.T) {
	s := open(t, quadsOf(harbour), Options{WordNet: "off"})
	for query, want := range map[string]string{
		`"gull returns"`:     "gull2",
		`"returns gull"`:     "",
		`"shipyerd"`:         "",
		`“the grey gull`:     "tern",
		`gull -returns`:      "gull | tern",
		`gull -"the grey"`:   "gull | gull2",
		`oslo -sailor`:       "",
		`oslo type:Captain`:  "bo cy",
		`type:"boat" hermit`: "",
	} {
		if got := brief(s, find(t, s, query).Answers); got != want {
			t.Errorf("%s: got %q, want %q", query, got, want)
		}
	}
}

func TestWordsThatMatchNothingAreReported(t *testing.T) {
	s := open(t, quadsOf(harbour), Options{})
	result := find(t, s, "tern xqzzy type:Qqq")
	if got := brief(s, result.Answers); got != "tern" || !slices.Equal(result.Unmatched, []string{"xqzzy", "Qqq"}) {
		t.Errorf("got %q without %q", got, result.Unmatched)
	}
	if result := find(t, s, "who owned the faster Grey Gull Returns"); !slices.Equal(result.Ignored, []string{"faster"}) {
		t.Errorf("ignored %q", result.Ignored)
	}
}

func TestSynonyms(t *testing.T) {
	quads := quadsOf(`x name 'Automobile', y name 'Poodle', z name 'New_York', w name 'Car', x price '9',
		book title 'Dune', book writtenBy frank, sofa skos:altLabel 'Settee', tv name 'Telly'`)
	file := filepath.Join(t.TempDir(), "synonyms.txt")
	if err := os.WriteFile(file, []byte("# places\nnyc, big apple => new york\ntelly, goggle box\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	expectFirst(t, open(t, quads, Options{WordNet: "off", Synonyms: file}), [][2]string{
		{"nyc", "z"}, {"big apple", "z"}, {"goggle boxes", "tv"}, {"settee", "sofa"}, {"car", "w"}, {"motorcar", ""},
	})
	needWordNet(t)
	expectFirst(t, open(t, quads, Options{}), [][2]string{
		{"car", "w | x"}, {"motorcar", "x | w"}, {"dog", "y"}, {"ambulance", "x | w"}, {"who penned Dune", "book frank"}, {"nyc", ""},
	})
}

func TestBadOptionsNameTheirCause(t *testing.T) {
	file := filepath.Join(t.TempDir(), "synonyms.txt")
	if err := os.WriteFile(file, []byte("a, b\nalone\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for want, opts := range map[string]Options{"synonyms.txt:2": {Synonyms: file}, "absent": {Synonyms: "absent"}, "index.noun": {WordNet: t.TempDir()}} {
		if _, err := Open(t.Context(), t.TempDir(), pathsOf(t, nil), opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want an error with %q", opts, err, want)
		}
	}
}

// fleet has more namesakes than a search starts from.
func fleet(boats int) []rdf.Quad {
	var text strings.Builder
	for i := range boats {
		fmt.Fprintf(&text, "b%d name 'dinghy_x%d', b%d a Class%d, b%d moored port%d, s%d name 'skipper_y%d', s%d sails b%d,", i, i, i, i%2, i, i%5, i, i, i, i)
	}
	return quadsOf(text.String())
}

func TestCommonNamesAreFoundOnTheWay(t *testing.T) {
	s := open(t, fleet(1500), Options{WordNet: "off"})
	expectFirst(t, s, [][2]string{{"y7 dinghy", "b7 s7"}, {"y7 dinghy port2", "b7 port2 s7"}, {"x7 skipper moored", "b7 port2 s7"}})
	// All 1,500 pairs are compared, but a query with no name starts at only a thousand nodes.
	for query, truncated := range map[string]bool{"skipper dinghy": false, "sails": true} {
		if result := find(t, s, query); len(result.Answers) != 10 || result.Truncated != truncated || !result.More {
			t.Errorf("%s: %d answers, truncated %t, more %t", query, len(result.Answers), result.Truncated, result.More)
		}
	}
	found := must(s.Locate(t.Context(), "dinghy", 5000))
	if len(found.Entities) != 1500 || found.Truncated {
		t.Errorf("located %d, truncated %t", len(found.Entities), found.Truncated)
	}
}

// Namesakes that are connected to nothing make a name too common to start from, and must change no answer.
func TestACommonNameIsJoinedAsARareOne(t *testing.T) {
	for seed := range uint64(4) {
		r := rand.New(rand.NewPCG(seed, 5))
		quads := graphtest.Random(r, 1500, 2, 3000)
		for i := range 12 {
			name := fmt.Sprintf("n%d name 'dinghy_x%d', n%d name 'y%[2]d'", r.IntN(1500), i, r.IntN(1500))
			quads = append(quads, quadsOf(name)...)
		}
		rare := open(t, quads, Options{WordNet: "off"})
		common := open(t, append(quads, quadsOf(spelled(1100, "lone%d name 'dinghy_z%[1]d'", ","))...), Options{WordNet: "off"})
		for query := range strings.SplitSeq(spelled(12, "y%d dinghy", ","), ",") {
			want, _ := transcript(t, rare, Request{Query: query, Limit: 10})
			if got, _ := transcript(t, common, Request{Query: query, Limit: 10}); got != want {
				t.Errorf("seed %d, %s:\ngot  %s\nwant %s", seed, query, got, want)
			}
		}
	}
}

func TestALargeClassListsItsFirstInstancesThroughChanges(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 6))
	boat := func(name string) []rdf.Quad { return quadsOf(name + " a Boat") }
	var names []string
	var quads []rdf.Quad
	for _, i := range r.Perm(5000) {
		names, quads = append(names, fmt.Sprint("b", 2*i)), append(quads, boat(fmt.Sprint("b", 2*i))...)
	}
	f := follow(t, quads)
	for round, gone := range []int{0, 3, 500, 2000} { // at last more are gone than the index keeps
		slices.Sort(names)
		var deletes []rdf.Quad
		for _, name := range names[:gone] {
			deletes = append(deletes, boat(name)...)
		}
		added := fmt.Sprint(names[gone+2], "x", round)
		f.change(deletes, boat(added))
		names = append(names[gone:], added)
		slices.Sort(names)
		result := find(t, f.Searcher, "type:Boat")
		if got, want := brief(f.Searcher, result.Answers), strings.Join(names[:10], " | "); got != want || result.Truncated || !result.More {
			t.Errorf("after %d deletes: got %s, truncated %t, want %s", gone, got, result.Truncated, want)
		}
	}
}

func TestACrowdCostsTheSameWhicheverOfParallelEdgesIsRead(t *testing.T) {
	crowd := spelled(40, "club holds m%d, m%[1]d joins club", ",")
	var costs []float64
	for _, first := range []string{"x holds y", "x joins y"} { // which of the two has the lower id
		for _, query := range []string{"m1 m2", "m2 m1"} {
			s := open(t, quadsOf(first+", m1 aids club,"+crowd), Options{WordNet: "off"})
			costs = append(costs, find(t, s, query).Answers[0].Explain.Cost)
			s = open(t, quadsOf(first+","+crowd+", m1 aids club"), Options{WordNet: "off"})
			costs = append(costs, find(t, s, query).Answers[0].Explain.Cost)
		}
	}
	if slices.Min(costs) != slices.Max(costs) {
		t.Errorf("one answer has the costs %v", costs)
	}
}

func TestPagesAreStable(t *testing.T) {
	s := open(t, fleet(1500), Options{WordNet: "off"})
	for _, query := range []string{"port3 moored", "dinghy", "x7 skipper"} {
		var pages []Answer
		for offset := 0; offset < 63; offset += 7 {
			pages = append(pages, must(s.Search(t.Context(), Request{Query: query, Offset: offset, Limit: 7})).Answers...)
		}
		if all := must(s.Search(t.Context(), Request{Query: query, Limit: 63})).Answers; len(all) == 0 || brief(s, all) != brief(s, pages) {
			t.Errorf("%s: pages give %s, one request %s", query, brief(s, pages), brief(s, all))
		}
	}
}

func TestCountsAndFilters(t *testing.T) {
	s := open(t, quadsOf(harbour), Options{WordNet: "off"})
	search := func(req Request) Result {
		req.Limit, req.Count = 10, true
		return must(s.Search(t.Context(), req))
	}
	all := search(Request{Query: "köhler boats"})
	if got := fmt.Sprint(all.Classes); got != "[{http://example.org/Boat Boat 4}]" {
		t.Errorf("classes: %s", got)
	}
	for _, count := range all.Templates {
		kept := search(Request{Query: "köhler boats", Template: count.Key}).Answers
		if len(kept) != count.Count || kept[0].Template != count.Key {
			t.Errorf("%s: %d counted, %d kept", count.Label, count.Count, len(kept))
		}
	}
	if !slices.ContainsFunc(all.Templates, func(c Count) bool { return c.Label == "# –ownedBy→ #" }) {
		t.Errorf("templates: %v", all.Templates)
	}
	if got := brief(s, search(Request{Query: "oslo", Class: graphtest.Namespace + "Boat"}).Answers); got != "" {
		t.Errorf("boats in Oslo: %s", got)
	}
	bo := s.src.Paths.Graph.Lookup(graphtest.Term("bo"))
	if got := brief(s, search(Request{Query: "oslo", Within: func(n graph.NodeID) bool { return n == bo }}).Answers); got != "bo" {
		t.Errorf("within bo: %s", got)
	}
}

func TestHighlightsAndExplanation(t *testing.T) {
	s := open(t, quadsOf(harbour), Options{WordNet: "off"})
	a := find(t, s, "kohler boats gull returns").Answers[0]
	var marked []string
	for _, h := range a.Highlights {
		marked = append(marked, string([]rune(s.Label(h.Node, ""))[h.From:h.To]))
	}
	if got := fmt.Sprint(marked); got != "[Köhler Köhler Boat Gull Returns Gull Returns]" {
		t.Errorf("highlights: %s", got)
	}
	sum := 0.0
	for _, part := range a.Explain.Parts {
		sum += part
	}
	if got := fmt.Sprintf("%q", a.Explain.Terms); !strings.Contains(got, `class \"boats\"`) || fmt.Sprintf("%.4f", 1/(1+sum)) != fmt.Sprintf("%.4f", a.Score) {
		t.Errorf("score %v is explained by %+v", a.Score, a.Explain)
	}
}

func TestLabels(t *testing.T) {
	quads := quadsOf(`p title 'Boss', p firstName 'Ann', p lastName 'Berg', q title 'Dune', q skos:altLabel 'Arrakis',
		Old_Town near http://example.org/order/12, _:b near q, r rdfs:label 'Plain', t fontName 'Arial', t textLabel 'Exit', u ownerName 'Bo'`)
	quads = append(quads, rdf.Quad{S: graphtest.Term("u"), P: graphtest.Term("title"), O: rdf.LangLiteral("Tides", "en")})
	for _, l := range [][3]string{{"r", "Rouge", "fr"}, {"r", "Red", "en-gb"}, {"s", "Rot", "de"}, {"s", "Red", "en"}} {
		quads = append(quads, rdf.Quad{S: graphtest.Term(l[0]), P: rdf.Label, O: rdf.LangLiteral(l[1], l[2])})
	}
	s := open(t, quads, Options{})
	for _, c := range [][3]string{
		{"p", "", "Ann Berg"}, {"q", "", "Dune"}, {"Old_Town", "", "Old Town"}, {"http://example.org/order/12", "", "order 12"}, {"_:b", "", "_:b"},
		{"t", "", "Exit"}, {"u", "", "Tides"},
		{"r", "", "Plain"}, {"r", "fr", "Rouge"}, {"r", "FR-ca", "Rouge"}, {"r", "en", "Red"}, {"r", "de", "Plain"}, {"s", "it", "Red"}, {"s", "de", "Rot"},
	} {
		if got := s.Label(s.src.Paths.Graph.Lookup(graphtest.Term(c[0])), c[1]); got != c[2] {
			t.Errorf("%s in %q: got %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestSuggest(t *testing.T) {
	s := open(t, quadsOf(harbour), Options{})
	for query, want := range map[string]string{
		"gre":           "Grey Gull, Grey Gull Returns",
		"berg grey g":   "berg Grey Gull, berg Grey Gull Returns",
		"tern own":      "tern ownedBy",
		"type:Capt":     "type:Captain",
		"the w":         "The Who, the worksAt",
		"xqz":           "",
		"":              "",
		"k360-30":       "K360-3041803",
		"northern ship": "Northern Shipyard",
	} {
		var got []string
		for _, suggestion := range must(s.Suggest(t.Context(), query, 2)) {
			got = append(got, suggestion.Query)
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%q: got %q, want %q", query, got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	s := open(t, fleet(40), Options{WordNet: "off"})
	var many []string
	for i := range 20 {
		many = append(many, fmt.Sprint("x", i))
	}
	for _, req := range []Request{
		{Query: strings.Repeat("x", 5000)}, {Query: strings.Repeat("x ", 65)}, {Query: strings.Join(many, " ")},
		{Query: "dinghy", Offset: 995, Limit: 10}, {Query: "dinghy", Offset: -1},
	} {
		if _, err := s.Search(t.Context(), req); !errors.Is(err, ErrLimit) {
			t.Errorf("%.40v: got %v", req.Query, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Search(ctx, Request{Query: "dinghy", Limit: 1}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

// FuzzSearch checks that any text is answered with edges of the graph, or refused for its length.
func FuzzSearch(f *testing.F) {
	for _, seed := range []string{"grey gull", `-"a type:"`, "who's co-owner of 東京?", "\xff'é́ type:<", "the of", "K360-77 boats boats",
		"abcdefghijklmnopqrstuvwxyzabcdefghijklmnopqrstuvwxyzabcdefghijklm", "абвгдежзийклмнопрстуфхцчшщъыьэюяабв"} {
		f.Add(seed)
	}
	s := open(f, quadsOf(harbour), Options{})
	f.Fuzz(func(t *testing.T, query string) {
		result, err := s.Search(t.Context(), Request{Query: query, Limit: 10, Count: true})
		_, suggestErr := s.Suggest(t.Context(), query, 5)
		for _, err := range []error{err, suggestErr} {
			if err != nil && !errors.Is(err, ErrLimit) {
				t.Fatal(err)
			}
		}
		for _, a := range result.Answers {
			if slices.ContainsFunc(a.Edges, func(e graph.Triple) bool { return !s.src.Paths.Graph.Has(e) }) {
				t.Errorf("%s has an edge that the graph lacks", spell(s, a))
			}
		}
	})
}
