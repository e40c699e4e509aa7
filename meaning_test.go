package keytrail_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail"
)

// openTurtle returns a new database of some Turtle, which may use the usual prefixes.
func openTurtle(t *testing.T, text string) *keytrail.DB {
	t.Helper()
	const prefixes = `@prefix : <` + ex + `> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
		@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
		@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
		@prefix obo: <http://purl.obolibrary.org/obo/> . @prefix dct: <http://purl.org/dc/terms/> .`
	return openFiles(t, writeFile(t, filepath.Join(t.TempDir(), "data.ttl"), prefixes+text))
}

func TestAHitHasItsDefinitionAndItsReplacement(t *testing.T) {
	db := openTurtle(t, `obo:X_1 rdfs:label "tarn" ; rdfs:comment "See also lake." ; obo:IAO_0000115 "A small\n mountain lake."@en, "Ein Bergsee."@de .
		obo:X_2 rdfs:label "mere" ; owl:deprecated true ; obo:IAO_0100001 "X:1" .
		:fen rdfs:label "fen" ; skos:definition [ rdf:value "<p>A <i>wet</i> place.</p>"^^rdf:HTML ] .
		:bog rdfs:label "bog" ; dct:description "`+strings.Repeat("peat ", 100)+`" .`)
	first := func(query, lang string) keytrail.Answer {
		return must(db.Search(t.Context(), keytrail.SearchRequest{Query: query, Lang: lang})).Answers[0]
	}
	for _, c := range [][3]string{
		{"tarn", "", "A small mountain lake."}, {"tarn", "de", "Ein Bergsee."}, {"tarn", "fr", "A small mountain lake."}, {"obo:X_1", "en", "A small mountain lake."},
		{"fen", "", "A wet place."}, {"mere", "", ""}, {"bog", "", strings.Repeat("peat ", 79) + "peat…"},
	} {
		if got := first(c[0], c[1]).Definition; got != c[2] {
			t.Errorf("%s in %q: got %q, want %q", c[0], c[1], got, c[2])
		}
	}
	old, live := first("mere", ""), first("tarn", "")
	if !old.Nodes[0].Deprecated || len(old.ReplacedBy) != 1 || old.ReplacedBy[0] != live.Nodes[0] || live.Nodes[0].Deprecated || live.ReplacedBy != nil {
		t.Errorf("got %+v and %+v", old, live)
	}
	if e := must(db.Entity(t.Context(), keytrail.EntityRequest{ID: old.Root})); !e.Deprecated || !slices.Equal(e.ReplacedBy, old.ReplacedBy) {
		t.Errorf("its page has %+v", e)
	}
}

func TestAnEntityPageReadsThePlumbing(t *testing.T) {
	db := openTurtle(t, `:partOf rdfs:label "part of" . :Petal rdfs:subClassOf :Organ ; skos:definition "A leaf of the corolla." ;
			rdfs:subClassOf [ owl:onProperty :partOf ; owl:someValuesFrom [ owl:unionOf ( :Corolla :Perianth ) ] ],
				[ owl:onProperty [ owl:inverseOf :bears ] ; owl:maxQualifiedCardinality 1 ; owl:onClass :Flower ],
				[ owl:onProperty :length ; owl:allValuesFrom [ owl:onDatatype xsd:integer ; owl:withRestrictions ( [ xsd:minExclusive 0 ] ) ] ] ;
			owl:equivalentClass [ owl:intersectionOf ( :Leaf [ owl:complementOf :Sepal ] [ owl:onProperty :hue ; owl:someValuesFrom [ owl:oneOf ( :red :blue ) ] ] ) ] .
		:Keel rdfs:subClassOf :Petal .
		:Loop rdfs:subClassOf _:loop . _:loop owl:complementOf _:loop .
		:flora :authors ( :zed :amy ) ; :title "Flora" ; owl:sameAs :flora2 .`)
	page := func(name string) *keytrail.Entity {
		return must(db.Entity(t.Context(), keytrail.EntityRequest{ID: ex + name}))
	}
	var got []string
	petal := page("Petal")
	for _, r := range petal.Restrictions {
		got = append(got, r.Relation+": "+r.Text)
	}
	for _, b := range petal.Tree {
		got = append(got, fmt.Sprint(b.Depth, " ", b.Label))
	}
	for _, f := range slices.Concat(page("flora").Folded, page("amy").Folded) {
		got = append(got, fmt.Sprint(f.Phrase, " ", f.Inward, " ", f.Other.Label))
	}
	want := []string{
		"equivalent to: Leaf and (not Sepal) and (hue some ({red, blue}))",
		"subclass of: (inverse bears) max 1 Flower", "subclass of: length only (integer > 0)", "subclass of: part of some (Corolla or Perianth)",
		"0 Organ", "1 Petal", "2 Keel", "authors #1 false zed", "authors #2 false amy", "authors #2 true Flora",
	}
	if !slices.Equal(got, want) || petal.Definition != "A leaf of the corolla." || petal.Restrictions[3].Parts[0].ID != ex+"partOf" {
		t.Errorf("got  %q\nwant %q\nof %+v", got, want, petal)
	}
	if loop := page("Loop").Restrictions; len(loop) != 1 || !strings.HasSuffix(loop[0].Text, "…") {
		t.Errorf("an endless expression gave %+v", loop)
	}
	if same := page("flora2").Same; len(same) != 1 || same[0].Label != "Flora" {
		t.Errorf("flora2 is the same as %v", same)
	}
}

func TestAThingIsDescribedByAllItsIRIs(t *testing.T) {
	db := openTurtle(t, `:a rdfs:label "Danube"@en ; :length 2850 ; :mouth :sea ; :source :forest ; owl:sameAs :b .
		:b a :River ; rdfs:label "Donau"@de ; skos:definition "A long river." .`)
	hit := must(db.Search(t.Context(), keytrail.SearchRequest{Query: "danube", Lang: "de"})).Answers[0]
	page := must(db.Entity(t.Context(), keytrail.EntityRequest{ID: ex + "a", Lang: "de"}))
	const want = "Donau [" + ex + "River] A long river."
	for _, got := range []string{
		fmt.Sprint(hit.Nodes[0].Label, " ", hit.Types[ex+"a"], " ", hit.Definition),
		fmt.Sprint(page.Label, " [", page.Class.ID, "] ", page.Definition),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// signalling has a chain of three interactions from Alpha to Omega, in a map that all are part of.
func signalling() string {
	text := `@prefix other: <http://other.example/> . :map a :Map . :alpha other:in :shelf . :omega :in :shelf . :shelf a :Map .
		:Map rdfs:subClassOf :Container . :in rdfs:label "belongs to" .
		:i1 :source :alpha ; :target :beta . :i2 :source :beta2 ; :target :gamma . :i3 :source :gamma ; :target :omega .
		:beta2 owl:sameAs :beta . :beta :name "Beta" . :i4 :source :omega ; :target :alpha .
		:i1 :with :alpha, :beta ; :rate 1 . :i2 :with :beta2, :gamma ; :rate 2 . :i3 :with :gamma, :omega ; :rate 3 . :i4 :with :omega, :alpha ; :rate 4 .
		:alpha :in :map . :omega :in :map . :island :in :sea .`
	for i := range 500 {
		text += fmt.Sprintf(":n%d :in :map .\n", i)
	}
	return text
}

func TestPathsThatMeanSomething(t *testing.T) {
	type request = keytrail.PathsRequest
	db := openTurtle(t, signalling())
	const chain, back = "alpha ^source i1 target beta ^sameAs beta2 ^source i2 target gamma ^source i3 target omega", "alpha ^target i4 source omega"
	const shelf, hub = "alpha in shelf ^in omega", "alpha in map ^in omega"
	for _, c := range []struct {
		request
		want   []string
		notice string
	}{
		{request{Order: "relevance"}, []string{back, shelf, chain, hub}, ""},
		{request{Order: "relevance", Direction: "forward"}, []string{chain}, ""},
		{request{Direction: "forward"}, nil, ""},
		{request{Order: "relevance", Through: []string{"beta"}}, []string{chain}, ""},
		{request{Order: "relevance", Avoid: []string{"containers"}}, []string{back, chain}, ""},
		{request{Order: "relevance", Avoid: []string{":Map"}}, []string{back, chain}, ""},
		{request{Order: "relevance", Avoid: []string{"belongs to"}}, []string{back, chain}, ""},
		{request{Predicates: []string{"in"}}, []string{shelf, hub}, `"in" fits 2 predicates, and all were taken: <` + ex + "in>, <http://other.example/in>"},
		{request{Predicates: []string{"Belongs To", "rate"}}, []string{hub}, `predicate: "rate" has no effect: none of these paths uses it`},
		{request{Order: "relevance", K: 1, Avoid: []string{"island"}}, []string{back}, `avoid: "island" has no effect`},
		{request{Order: "relevance", K: 1, Through: []string{"alpha"}}, []string{back}, `through: "alpha" has no effect: it is an end`},
		{request{Order: "relevance", Direction: "forward", Through: []string{"gamma"}}, []string{chain}, `through: "gamma" has no effect`},
		{request{Avoid: []string{"omega"}}, nil, `avoid: "omega" is an end`},
	} {
		c.From, c.To = "alpha", "omega"
		got := must(db.Paths(t.Context(), c.request))
		notices := strings.Join(got.Notices, "\n")
		if paths := spellPaths(t, got.Paths); !slices.Equal(paths, c.want) || !strings.Contains(notices, c.notice) || c.notice == "" && notices != "" {
			t.Errorf("%+v:\ngot  %q, %q\nwant %q, %q", c.request, paths, notices, c.want, c.notice)
		}
		if len(got.Meanings) != len(c.Through)+len(c.Avoid)+len(c.Predicates) || len(got.Paths) > 0 && (got.Paths[0].Score > 0) != (c.Order != "") {
			t.Errorf("%+v: got %+v", c.request, got)
		}
	}
	if got := spellPaths(t, must(db.Paths(t.Context(), request{From: "alpha", To: "omega", MaxLength: 2})).Paths); got[len(got)-1] != hub {
		t.Errorf("the hub is not last of %q", got)
	}
}

func TestPathsTakeARestrictionForAnEdge(t *testing.T) {
	type request = keytrail.PathsRequest
	db := openTurtle(t, `:BFO_50 rdfs:label "part of" .
		:Anther rdfs:subClassOf [ owl:onProperty :BFO_50 ; owl:someValuesFrom :Stamen ], :Sac .
		:Stamen rdfs:subClassOf [ owl:onProperty :BFO_50 ; owl:someValuesFrom :Flower ] .
		:Sac rdfs:subClassOf :Body . :Body :near :Flower .`)
	const parts, kinds = "Anther Stamen Flower", "Anther Sac Body Flower"
	for _, c := range []struct {
		request
		want string
	}{
		{request{Direction: "forward"}, kinds + ", " + parts},
		{request{Direction: "forward", Order: "relevance"}, parts + ", " + kinds},
		{request{Predicates: []string{"part of"}}, parts},
		{request{Direction: "forward", Through: []string{"part of"}}, parts},
		{request{Avoid: []string{"part of"}, Order: "relevance"}, kinds},
	} {
		c.From, c.To = "anther", "flower"
		result := must(db.Paths(t.Context(), c.request))
		var got []string
		for _, p := range result.Paths {
			var labels []string
			for _, n := range slices.DeleteFunc(p.Nodes, func(n keytrail.Node) bool { return n.Kind == "blank" }) {
				labels = append(labels, n.Label)
			}
			got = append(got, strings.Join(labels, " "))
		}
		if strings.Join(got, ", ") != c.want || len(result.Notices) > 0 {
			t.Errorf("%+v: got %q, %q; want %s", c.request, got, result.Notices, c.want)
		}
	}
}

// readPaths spells each path by its steps, as in "a -knows> b <likes- c".
func readPaths(paths []keytrail.Path) string {
	var all []string
	for _, p := range paths {
		text := p.Nodes[0].Label
		for _, s := range p.Steps {
			arrow := " -%s> %s"
			if s.Backward {
				arrow = " <%s- %s"
			}
			text += fmt.Sprintf(arrow, s.Label, s.Node.Label)
		}
		all = append(all, text)
	}
	return strings.Join(all, " | ")
}

func TestPathsReadAsSearchDoes(t *testing.T) {
	const some = `:in rdfs:label "part of" . :x rdfs:subClassOf [ owl:onProperty :in ; owl:someValuesFrom :m ] . `
	const stated = `[] rdf:subject :x ; rdf:predicate :owns ; rdf:object :y ; :since 2019 . `
	for _, c := range []struct{ turtle, direction, want string }{
		{some + `:y rdfs:subClassOf [ owl:onProperty :in ; owl:allValuesFrom :m ] .`, "any", "x -part of some> m <part of only- y"},
		{some + `:y rdfs:subClassOf [ owl:onProperty :in ; owl:someValuesFrom :n ] .`, "any", ""},
		{`:book :by ( :x :m :y ) .`, "any", "x <by #1- book -by #3> y"},
		{`:x :has ( :m ) . :y :has ( :n ) .`, "any", ""},
		{`:x :knows :m2 . :m owl:sameAs :m2, :m3 ; :name "M" . :m3 :likes :y .`, "forward", "x -knows> M -likes> y"},
		{`:x owl:sameAs :y .`, "any", "x -sameAs> y"},
		{stated, "forward", "x -owns> y"},
		{stated + `:x :owns :y .`, "forward", "x -owns> y"},
		{stated + `[] rdf:subject :x ; rdf:predicate :sues ; rdf:object :y . :x :owns :y .`, "forward", "x -owns> y | x -sues> y"},
		{`[] a :Sale ; :buyer :x ; :item :y ; :day 1 . [] a :Sale ; :buyer :x ; :item :y ; :day 2 .`, "any", "x -Sale> y"},
		{`[] a :Loan ; :from :y ; :to :x ; :day 1 . [] a :Loan ; :from :y ; :to :x ; :day 2 .`, "any", "x <Loan- y"},
		{`:f1 :name "AB 1" ; :from :x ; :to :y . :f2 :name "AB 2" ; :from :x ; :to :y .`, "forward", "x -AB 1> y | x -AB 2> y"},
	} {
		request := keytrail.PathsRequest{From: "<" + ex + "x>", To: "<" + ex + "y>", Direction: c.direction, Order: "relevance"}
		paths := must(openTurtle(t, c.turtle).Paths(t.Context(), request)).Paths
		if got := readPaths(paths); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.turtle, got, c.want)
		}
	}
}

func TestOnlyADoubleThatIsAskedForIsPassed(t *testing.T) {
	db := openTurtle(t, `:a1 :from :x ; :to :m . :a2 :from :x ; :to :m . :m :near :y .`)
	for through, want := range map[string]string{":m": "x ^from a1 to m near y", ":a2": "x ^from a2 to m near y"} {
		found := must(db.Paths(t.Context(), keytrail.PathsRequest{From: ":x", To: ":y", Order: "relevance", Through: []string{through}}))
		if got := spellPaths(t, found.Paths); !slices.Equal(got, []string{want}) {
			t.Errorf("through %s: got %q, want %q", through, got, want)
		}
	}
}

func TestRelationsDoNotEndInPlumbing(t *testing.T) {
	db := openTurtle(t, `:x rdfs:subClassOf [ owl:onProperty :in ; owl:someValuesFrom :m ] . :y rdfs:subClassOf [ owl:onProperty :in ; owl:someValuesFrom :m ] .`)
	var got []string
	for _, a := range must(db.Relate(t.Context(), keytrail.RelateRequest{A: ":x", B: ":y"})).Associations {
		got = append(got, a.Kind+": "+readPaths(a.Paths))
	}
	if want := []string{"connect: x -in some> m | y -in some> m", "iso: x -in some> m | y -in some> m"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
