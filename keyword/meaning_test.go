package keyword

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
)

// openTurtle returns a searcher on some Turtle, which may use the usual prefixes.
func openTurtle(t *testing.T, opts Options, text string) *Searcher {
	t.Helper()
	const prefixes = `PREFIX obo: <http://purl.obolibrary.org/obo/> PREFIX oio: <http://www.geneontology.org/formats/oboInOwl#>
		PREFIX schema: <https://schema.org/> `
	return open(t, plumbingOf(t, prefixes+text), opts)
}

var noWordNet = Options{WordNet: "off"}

// expectAll checks the entities of all answers to each query, each followed by the words that it lacks.
// Partial answers stand behind a "?".
func expectAll(t *testing.T, s *Searcher, cases [][2]string) {
	t.Helper()
	list := func(answers []Answer) string {
		var all []string
		for _, a := range answers {
			all = append(all, strings.Join(append([]string{brief(s, []Answer{a})}, a.Missing...), " -"))
		}
		return strings.Join(all, " | ")
	}
	for _, c := range cases {
		result := find(t, s, c[0])
		got := list(result.Answers)
		if len(result.Partial) > 0 {
			got += "? " + list(result.Partial)
		}
		if got != c[1] {
			t.Errorf("%s: got %q, want %q", c[0], got, c[1])
		}
	}
}

func TestSignsTellNamesApart(t *testing.T) {
	s := openTurtle(t, noWordNet, `:c :name "C" . :cpp :name "C++" . :cs :name "C#" . :ap :name "A+" . :am :name "A-" .
		:tv :name "Disney+" . :app :name "Notepad" . :job :note "We write C++17 and C#." . :ray :name "X-ray" .`)
	expectAll(t, s, [][2]string{
		{"c++", "cpp | job"}, {"C#", "cs | job"}, {"C♯", "cs | job"}, {"A+", "ap"}, {"a-", "am"}, {"F#", ""}, {"A#", ""},
		{"disney", "tv"}, {"notepad++", "app"}, {"x-ray", "ray"},
	})
	expectFirst(t, s, [][2]string{{"C", "c"}})
}

func TestIdentifiersAreFoundInEachForm(t *testing.T) {
	s := openTurtle(t, noWordNet, `:bare :doi "10.1000/Ab.1" . :link :doi "https://doi.org/10.1000/ab.2" .
		<http://dx.doi.org/10.1000/ab.3> :title "Third" . :citing :note "As 10.1000/ab.1 has shown, all is well" .
		:other :doi "10.2000/ab.1" . :pointing :doi <https://doi.org/10.1000/letters> . :q7 a :Sheet ; :name "Seventh" . <http://elsewhere.example/q7> :name "Other seventh" .`)
	for _, form := range []string{"%s", "doi:%s", "https://doi.org/%s", "<http://dx.doi.org/%s>"} {
		expectAll(t, s, [][2]string{
			{fmt.Sprintf(form, "10.1000/AB.1"), "bare | citing"}, {fmt.Sprintf(form, "10.1000/ab.2"), "link"},
			{fmt.Sprintf(form, "10.1000/ab.3"), "http://dx.doi.org/10.1000/ab.3"}, {fmt.Sprintf(form, "10.1000/ab.4"), ""},
		})
	}
	expectFirst(t, s, [][2]string{{"10.1000/letters", "pointing https://doi.org/10.1000/letters"}})
	for query, want := range map[string]string{"ex:q7": "q7", "EX:q7": "q7", "seventh type:ex:Sheet": "q7", "un:q7": "", "ex:q8": ""} {
		req := Request{Query: query, Limit: 10, Prefixes: map[string]string{"ex": graphtest.Namespace}}
		if got := brief(s, must(s.Search(t.Context(), req)).Answers); got != want {
			t.Errorf("%s: got %q, want %q", query, got, want)
		}
	}
}

func TestWordsInsideWordsAndMarkup(t *testing.T) {
	s := openTurtle(t, noWordNet, `:whole :name "Versicherung"@de . :life :name "Lebensversicherung"@de-CH .
		:firm :name "Reiseversicherungsgesellschaft"@de . :bike :name "Fahrrad"@de . :degree :name "Grad"@de .
		:clinic :name "kinderziekenhuis"@nl . :untagged :name "Bundesregierung" . :en :name "relationship"@en, "championship" .
		:school :name "المدرسة الكبيرة"@ar . :book :name "كتاب"@ar .
		:inn :note "<div class='wide'>Caf&eacute; am <b>M</b>eer</div>"^^rdf:HTML .`)
	expectAll(t, s, [][2]string{
		{"Versicherung", "whole | firm | life"}, {"Gesellschaft", "firm"}, {"rad", "bike"}, {"huis", "clinic"}, {"regierung", "untagged"},
		{"ship", ""}, {`"Gesellschaft"`, ""}, {"مدرسة", "school"}, {"الكتاب", "book"}, {"café meer", "inn"}, {"wide", ""}, {"eacute", ""},
	})
	if got := fmt.Sprint(find(t, s, "huis").Corrections); got != "[{huis kinderziekenhuis compound}]" {
		t.Errorf("corrections: %s", got)
	}
}

func TestTheExactSpellingBreaksATie(t *testing.T) {
	s := openTurtle(t, noWordNet, `:a :name "côte" ; :near :w, :x, :y, :z . :b :name "coté" . :c :name "cote" . :d :name "côté" .
		:e :name "Polish" ; :near :w, :x, :y, :z . :f :name "POLISH" . :g :name "Reading" . :h :name "reading" .`)
	expectFirst(t, s, [][2]string{
		{"côte", "a"}, {"coté", "b"}, {"cote", "c"}, {"Côté", "d"}, {"cote\u0301", "b"}, {"Polish", "e"}, {"POLISH", "f"}, {"reading", "h"}, {"Reading", "g"},
	})
}

func TestSynonymsRankByScopeAndDeprecatedTermsLast(t *testing.T) {
	s := openTurtle(t, noWordNet, `:a rdfs:label "fear of thunder storm" . :b rdfs:label "squall" ; oio:hasRelatedSynonym "thunder storm" .
		:c rdfs:label "electrical storm" ; oio:hasExactSynonym "thunder storm" . :d obo:IAO_0000118 "gale" . :e rdfs:label "gale warning" .
		:f rdfs:label "fog" ; owl:deprecated true ; obo:IAO_0100001 :g ; :near :a, :b, :c . :g rdfs:label "ground fog" .
		:h rdfs:label "hail" ; schema:supersededBy :i . :i rdfs:label "hail" . :j rdfs:label "dew" ; owl:deprecated false . :k skos:altLabel "dew" .`)
	expectAll(t, s, [][2]string{{"thunder storm", "c | b | a"}, {"gale", "d | e"}, {"fog", "g | f"}, {"hail", "i | h"}, {"dew", "j | k"}})
}

func TestCompletionListsAThingOnce(t *testing.T) {
	s := openTurtle(t, noWordNet, `:a rdfs:label "Grand Harbour"@en, "Grand Port"@fr ; skos:altLabel "Grand Haven" .
		:b rdfs:label "Grand Canal" ; owl:sameAs :c ; :length 3 . :c rdfs:label "Grande Canale" .`)
	var got []string
	for _, suggestion := range must(s.Suggest(t.Context(), "gran", 10)) {
		got = append(got, suggestion.Query)
	}
	if want := "Grand Canal, Grand Harbour"; strings.Join(got, ", ") != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestASynonymNeverBeatsTheWord(t *testing.T) {
	needWordNet(t)
	s := openTurtle(t, Options{}, `:Person rdfs:label "person" . :al a :Person ; :gender "male" ; :field :chem .
		:bea a :Person ; :gender "female" ; :field :chem . :chem rdfs:label "Chemistry" .
		:v1 rdfs:label "automobile" . :v2 :note "a note that mentions a car in passing and no more" .`)
	expectFirst(t, s, [][2]string{{"female chemistry", "bea chem"}, {"female", "bea"}, {"car", "v2 | v1"}, {"human chemistry", "al chem"}})
}

func TestASynonymCutsNoName(t *testing.T) {
	needWordNet(t)
	s := openTurtle(t, Options{}, `:lv rdfs:label "left ventricle" ; :is :v . :v rdfs:label "ventricle" ; :partOf :h . :h :partOf :c . :c :partOf :body .`)
	expectFirst(t, s, [][2]string{{"left ventricle body", "body c h lv v"}})
}

func TestWordsSayWhichWayAnEdgeGoes(t *testing.T) {
	needWordNet(t)
	s := openTurtle(t, Options{}, `:Bird rdfs:subClassOf :Animal . :Finch rdfs:subClassOf :Bird .
		:jazz skos:broader :music ; skos:narrower :bebop .
		:up :inhibits :kinase . :kinase :inhibits :down . :before :activate :kinase . :kinase :activate :after .
		:i1 a :Repression ; :source :left ; :target :gene . :i2 a :Repression ; :source :gene ; :target :right .
		:i1 :note "one" ; :participant :left, :gene ; :in :map . :i2 :note "two" ; :participant :right, :gene ; :in :map .`)
	expectFirst(t, s, [][2]string{
		{"superclass of bird", "Animal Bird"}, {"subclasses of bird", "Bird Finch"}, {"bird superclass", "Animal Bird"},
		{"bird subclass", "Bird Finch"}, {"bird subclass of", "Animal Bird"}, {"bird is a superclass of", "Bird Finch"},
		{"parent of bird", "Animal Bird"}, {"children of bird", "Bird Finch"},
		{"parent of jazz", "jazz music"}, {"children of jazz", "bebop jazz"}, {"children of music", "jazz music"},
		{"what inhibits kinase", "kinase up"}, {"what kinase inhibits", "down kinase"}, {"what does kinase inhibit", "down kinase"},
		{"what is inhibited by kinase", "down kinase"}, {"kinase is inhibited by", "kinase up"},
		{"what activates kinase", "before kinase"}, {"what kinase activates", "after kinase"},
		{"what represses gene", "gene i1 left"}, {"what gene represses", "gene i2 right"},
		{"gene repressors", "gene i1 left"}, {"repressors of gene", "gene i1 left"}, {"gene is a repressor of", "gene i2 right"},
		{"kinase inhibitors", "kinase up"}, {"inhibitor of kinase", "kinase up"}, {"kinase is an inhibitor of", "down kinase"},
		{"narrower than music", "jazz music"}, {"broader terms of bebop", "bebop jazz"}, {"jazz is broader than", "bebop jazz"},
		{"gene is repressed by", "gene i1 left"}, {"what is repressed by gene", "gene i2 right"},
	})
	expectAll(t, s, [][2]string{
		{"subclasses of finch", "? Finch -subclasses"}, {"superclass of animal", "? Animal -superclass"},
		{"what are the subclasses of finch", "? Finch -subclasses"}, {"narrower bebop", "? bebop -narrower"},
	})
	s = openTurtle(t, Options{}, `:Taxon rdfs:subClassOf :Thing .
		:i1 a :Repression ; :source :left ; :target :gene ; :in :map1 . :i2 a :Repression ; :source :left ; :target :gene ; :in :map2 .`)
	expectAll(t, s, [][2]string{{"superclass of thing", "? Thing -superclass"}})
	if answers := find(t, s, "what represses gene").Answers; s.Label(answers[0].Root, "") != "left" || len(answers) > 1 && answers[1].Root == answers[0].Root {
		t.Errorf("two interactions with the same ends gave %s", brief(s, answers))
	}
}

func TestPartsAndWholesGoOppositeWays(t *testing.T) {
	s := openTurtle(t, noWordNet, `:partOf owl:inverseOf :hasPart .
		:wheel rdfs:subClassOf [ owl:onProperty :partOf ; owl:someValuesFrom :cart ], [ owl:onProperty :hasPart ; owl:someValuesFrom :rim ] .
		:spoke rdfs:subClassOf [ owl:onProperty :partOf ; owl:someValuesFrom :wheel ] .
		:barrow rdfs:subClassOf [ owl:onProperty :hasPart ; owl:someValuesFrom :wheel ] .`)
	for want, queries := range map[string][]string{
		"rim spoke":   {"part of wheel", "wheel has part", "what is part of wheel", "wheel parts"},
		"barrow cart": {"wheel part of", "what has part wheel", "what is wheel part of"},
	} {
		for _, query := range queries {
			var got []string
			for _, a := range find(t, s, query).Answers[:2] {
				got = append(got, s.Label(a.Root, ""))
			}
			if slices.Sort(got); strings.Join(got, " ") != want {
				t.Errorf("%s: got %q first, want %s", query, got, want)
			}
		}
	}
}

func TestIdleWordsAskForNothing(t *testing.T) {
	s := openTurtle(t, noWordNet, `:tit a :Bird . :Nest rdfs:subClassOf [ owl:onProperty :holds ; owl:allValuesFrom :Bird ] .
		:x :allOwners :y . :film :title "All About Eve" . :eve :name "Eve" ; :knows :tit ; skos:related :x .`)
	expectFirst(t, s, [][2]string{{"all about eve", "film"}, {"how are eve and tit related", "eve tit"}})
	if got, want := find(t, s, "all birds"), find(t, s, "birds"); brief(s, got.Answers) != brief(s, want.Answers) || len(got.Unmatched) > 0 {
		t.Errorf("got %q without %q, want %q", brief(s, got.Answers), got.Unmatched, brief(s, want.Answers))
	}
	s = openTurtle(t, noWordNet, `:leukaemia :code "ALL" ; :treatedWith :drug . :tit a :Bird .`)
	expectFirst(t, s, [][2]string{{"all drug", "drug leukaemia"}, {"all birds", "Bird | tit"}})
}

const village = `:ike :name "Ikenna Brook" ; :knows :p1 . :p1 :knows :p2 ; :name "One" . :p2 :knows :p3 ; :name "Two" . :p3 :knows :rose ; :name "Three" .
	:rose :name "Rose Miller" ; :note "Keeps bees and sells their honey at the market every week" .
	:p1 :note "Rows a small green boat across the lake on most mornings" .
	:lone :name "Zsofia Hermit" . :far :name "Xanthe" .`

func TestANameInAQuestionIsNeverDropped(t *testing.T) {
	needWordNet(t)
	expectAll(t, openTurtle(t, Options{}, village), [][2]string{
		{"how are ikenna and rose connected", "ike p1 p2 p3 rose"},
		{"what is the link between brook and miller", "ike p1 p2 p3 rose"},
		{"what has Brook to do with Miller?", "ike p1 p2 p3 rose"},
		{"has ikenna ever met zsofia?", "? ike -zsofia | lone -ikenna"},
	})
}

func TestWeakAndPartialAnswersSayWhatTheyLack(t *testing.T) {
	s := openTurtle(t, noWordNet, village)
	expectAll(t, s, [][2]string{
		{"ikenna boat", "ike p1"},
		{"ikenna honey", "ike -honey | ike p1 p2 p3 rose"},
		{`ikenna "honey"`, "ike p1 p2 p3 rose"},
		{"ikenna miller", "ike p1 p2 p3 rose"},
		{"ikenna zsofia hermit", "? lone -ikenna | ike -zsofia -hermit"},
		{"ikenna miller xanthe", "? ike p1 p2 p3 rose -xanthe"},
		{"ikenna zsofia xanthe", "? far -ikenna -zsofia | ike -zsofia -xanthe | lone -ikenna -xanthe"},
		{"xanthe knows", "? far -knows"},
	})
	if got := find(t, s, "ikenna honey").Ignored; len(got) != 1 || got[0] != "honey" {
		t.Errorf("ignored %q", got)
	}
	if got := must(s.Search(t.Context(), Request{Query: "ikenna xanthe", Offset: 1, Limit: 10})).Partial; got != nil {
		t.Errorf("a later page has partial answers: %s", brief(s, got))
	}
}

func TestADescriptionInOtherWordsFindsItsEntry(t *testing.T) {
	needWordNet(t)
	s := openTurtle(t, Options{}, `
		:lease rdfs:label "lease" ; skos:definition "contract that grants the use of land for a stated period in return for rent" ; :kind :deal .
		:loan rdfs:label "loan" ; skos:definition "money that is lent for a period and paid back with interest" ; :kind :deal .
		:wage rdfs:label "wage" ; skos:definition "payment for work that is fixed by the hour" ; :kind :deal .
		:sale rdfs:label "sale" ; skos:definition "agreement by which one party may purchase goods from another" ; :kind :deal .`)
	expectFirst(t, s, [][2]string{{"wodge which is lent for a period", "loan"}})
	for query, want := range map[string]string{
		"use of land for a fixed period":       "lease [fixed]",
		"agreement to buy goods by the hour":   "sale [hour]",
		"money paid back after a fixed period": "loan [fixed]",
	} {
		answers := find(t, s, query).Answers
		if got := fmt.Sprint(brief(s, answers[:1]), " ", answers[0].Missing); got != want {
			t.Errorf("%s: got %q of %q, want %q", query, got, brief(s, answers), want)
		}
	}
}

func TestADescriptionThatTooManyHaveIsTruncated(t *testing.T) {
	s := open(t, quadsOf("other name 'fixed',"+spelled(21_000, "n%d note 'money_lent_for_a_period'", ",")), Options{WordNet: "off"})
	if result := find(t, s, "money lent for a fixed period"); len(result.Answers) != 10 || !result.Truncated {
		t.Errorf("%d answers, truncated %t", len(result.Answers), result.Truncated)
	}
}

func TestHowTermsReadFollowsChanges(t *testing.T) {
	const names = "amber birch c c++ Amber fjordland"
	compared := 0
	for seed := range uint64(2) {
		r := randomizer{rand.New(rand.NewPCG(seed, 21))}
		node := func() string { return fmt.Sprint("n", r.IntN(8)) }
		statement := func() []rdf.Quad {
			return quadsOf([]string{
				node() + " " + r.pick("name p1 p2") + " '" + r.pick(names) + "'",
				node() + " " + r.pick("name p1 p2") + " '" + r.pick(names) + "_of_" + r.pick(names) + "_with_" + r.pick(names) + "_shores'",
				r.pick("p1 p2") + " rdfs:label '" + r.pick("definition related_synonym note") + "'",
				node() + " " + r.pick("owl:deprecated owl:deprecated note") + " '" + r.pick("true false") + "'",
				node() + " " + r.pick("knows rdfs:subClassOf http://purl.org/dc/terms/isReplacedBy") + " " + node(),
				fmt.Sprintf("i%d source %s, i%[1]d target %[3]s, i%[1]d a Repression", r.IntN(3), node(), node()),
			}[r.IntN(6)])
		}
		reading := func(s *Searcher, query string) (text string) {
			result := find(t, s, query)
			for _, a := range slices.Concat(result.Answers, result.Partial) {
				text += fmt.Sprintln(spell(s, a), a.Missing, s.Schema().Definition(a.Root, ""), len(s.Schema().Replacements(a.Root)))
			}
			return text
		}
		f := follow(t, nil)
		for step := range 12 {
			quads := f.quads()
			r.Shuffle(len(quads), func(i, j int) { quads[i], quads[j] = quads[j], quads[i] })
			f.change(quads[:len(quads)/6], slices.Concat(statement(), statement(), statement(), statement(), statement(), statement()))
			rebuilt := open(t, f.quads(), Options{})
			for _, form := range []string{"%s%.0s", "%s %s", "what represses %s%.0s", "superclass of %s%.0s", "shores of %s with rocky %s"} {
				query := fmt.Sprintf(form, r.pick(names), r.pick(names))
				got, want := reading(f.Searcher, query), reading(rebuilt, query)
				if got != want {
					t.Fatalf("seed %d, step %d, %q:\nmaintained\n%s\nrebuilt\n%s", seed, step, query, got, want)
				}
				compared += strings.Count(got, "\n")
			}
		}
	}
	if compared < 200 {
		t.Errorf("only %d answers were compared", compared)
	}
}
