package ask

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

const plumbingPrefixes = `
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
`

// plumbed writes a shop with each fact stored in a way of its own, and with some things under several IRIs.
func (s shop) plumbed(r *rand.Rand) string {
	var b strings.Builder
	iris := map[string][]string{}
	thing := func(name, class string) {
		iris[name] = []string{":" + name}
		for i := range r.IntN(3) {
			alias := fmt.Sprintf("<http://%s.example/%s%d>", oneOf(r, "a", "z"), name, i)
			ends := []string{oneOf(r, iris[name]...), alias}
			r.Shuffle(2, func(i, j int) { ends[i], ends[j] = ends[j], ends[i] })
			fmt.Fprintf(&b, "%s %s %s . %s a :%s .\n", ends[0], oneOf(r, "owl:sameAs", "skos:exactMatch"), ends[1], alias, class)
			iris[name] = append(iris[name], alias)
		}
		fmt.Fprintf(&b, ":%s a :%s ; :name %[1]q .\n", name, class)
	}
	fact := func(name, predicate, object string) {
		for range 1 + r.IntN(2) { // said twice, it still counts once
			fmt.Fprintf(&b, oneOf(r,
				"%s :%s %s .\n", "%s :%s ( %s ) .\n", "%s :%s [ a rdf:Seq ; rdf:_1 %s ] .\n", "%s :%s [ rdf:value %s ] .\n",
				"[ rdf:subject %s ; rdf:predicate :%s ; rdf:object %s ] .\n", "%s a [ owl:onProperty :%s ; owl:hasValue %s ] .\n",
			), oneOf(r, iris[name]...), predicate, object)
		}
	}
	for _, m := range s.makers {
		thing(m.name, "Maker")
		fact(m.name, "country", `"`+m.country+`"`)
	}
	for _, p := range s.products {
		thing(p.name, "Product")
		fact(p.name, "maker", oneOf(r, iris[p.maker.name]...))
		fact(p.name, "price", fmt.Sprint(p.price))
		for _, colour := range p.colour {
			fact(p.name, "colour", `"`+colour+`"`)
		}
	}
	return plumbingPrefixes + b.String()
}

func TestAnswersDoNotDependOnHowFactsAreStored(t *testing.T) {
	for seed := range uint64(4) {
		r := rand.New(rand.NewPCG(seed, 21))
		s, _ := randomShop(r)
		w := worldOf(t, s.plumbed(r))
		for range 40 {
			s.check(w, r, 1)
		}
	}
}

const plants = plumbingPrefixes + `
	:partOf rdfs:label "part of" .
	:organ a owl:Class ; rdfs:label "plant organ" .
	:flower a owl:Class ; rdfs:label "flower" ; rdfs:subClassOf :organ .
	:stamen a owl:Class ; rdfs:label "stamen" ; rdfs:subClassOf :organ, [ a owl:Restriction ; owl:onProperty :partOf ; owl:someValuesFrom :flower ] .
	:anther a owl:Class ; rdfs:label "anther" ; rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :partOf ; owl:someValuesFrom :stamen ] .
	:stalk a owl:Class ; rdfs:label "filament" ;
		owl:equivalentClass [ owl:intersectionOf ( :organ [ a owl:Restriction ; owl:onProperty :partOf ; owl:someValuesFrom :stamen ] ) ] .`

func TestARestrictionIsAFact(t *testing.T) {
	w := worldOf(t, plants)
	w.expect(`
		parts of stamen => anther; filament
		what is part of flower => stamen
		what is anther part of => stamen
		subclasses of plant organ => flower; stamen
		what is stamen a subclass of => plant organ
	`)
	r := w.read("what is part of flower").Readings[0]
	rows, _, err := r.Page(t.Context(), w.env, Window{Limit: 1})
	var predicates []string
	for _, e := range must(r.Why(t.Context(), w.env, must(rows, err)[0])) {
		predicates = append(predicates, r.attempt.Label(e.P, ""))
	}
	if slices.Sort(predicates); !slices.Equal(predicates, []string{"label", "someValuesFrom", "subClassOf"}) {
		t.Errorf("the row is there because of %v", predicates)
	}
}

func TestListsLabelsAndNamedContainers(t *testing.T) {
	worldOf(t, plumbingPrefixes+`
		:ann a :Person ; :name "Ann" . :bo a :Person ; :name "Bo" . :cy a :Person ; :name "Cy" .
		:wheat a skos:Concept ; xl:prefLabel [ a xl:Label ; xl:literalForm "wheat"@en ] .
		:b1 a :Book ; :title "Salt" ; :author ( :ann :bo ) ; :subject :wheat .
		:b2 a :Book ; :title "Tide" ; :author ( :cy :ann :bo ) .
		:b3 a :Book ; :title "Anon" ; :author () .
		:s1 a :Shelf ; :name "Top" ; rdf:_1 :b1 .
		:s2 a :Shelf ; :name "Low" ; rdf:_1 :b2 ; rdf:_2 :b3 .
	`).expect(`
		books by Bo => Salt; Tide
		authors of Tide => Ann; Bo; Cy
		books without authors => Anon
		book with the most authors => Tide|3
		books about wheat => Salt
		shelf with the most books => Low|2
	`)
}

func TestOneThingWithSeveralIRIs(t *testing.T) {
	const people = plumbingPrefixes + `
		:ann a :Person ; :name "Ann" ; :city "Oslo" ; owl:sameAs :p1 . :p1 a :Person ; :age 70 .
		:bo a :Person ; :name "Bo" ; :age 40 ; owl:sameAs :p2 .
		:b1 a :Book ; :title "Salt" ; :author :p1 . :b2 a :Book ; :title "Tide" ; :author :ann . :b3 a :Book ; :title "Ebb" ; :author :p2 .`
	worldOf(t, people).expect(`
		how many persons => 2
		age of Ann => Ann|70
		books by Ann => Salt; Tide
		books by Bo => Ebb
		person with the most books => Ann|2
		persons without books =>
	`)

	// A link to an outside id changes no answer, and the query does without it.
	outside := worldOf(t, plumbingPrefixes+`:ann a :Person ; :name "Ann" ; owl:sameAs <http://elsewhere.example/1> .`)
	if query := outside.read("how many persons").Readings[0].SPARQL; strings.Contains(query, "sameAs") {
		t.Error(query)
	}

	var crowd strings.Builder
	for i := range 200 {
		fmt.Fprintf(&crowd, ":m%d a :Person ; owl:sameAs :unknown .\n", i)
	}
	worldOf(t, plumbingPrefixes+crowd.String()).expect("how many persons => 200")
}

func TestPlumbingThatWouldMislead(t *testing.T) {
	worldOf(t, plumbingPrefixes+`
		:R50 rdfs:label "part of" .
		:C1 a owl:Class ; rdfs:label "heart" ; owl:equivalentClass [ a owl:Class ; owl:unionOf ( :C2 ) ] .
		:C2 a owl:Class ; rdfs:label "valve" ; rdfs:subClassOf [ owl:onProperty :R50 ; owl:someValuesFrom :C1 ] .
	`).expect(`
		parts of heart => valve
		how many classes => 2
	`)
	worldOf(t, plumbingPrefixes+`
		:ann a :Person ; :name "Ann" . :bo a :Person ; :name "Bo" .
		:p1 a :Paper ; :title "Alpha" ; :author [ a rdf:Seq ; rdf:_1 :ann ] ; :editor ( :bo ) ; :score ( 3 3 4 ) ; :weight [ rdf:value 20 ; :unit "kg" ] .
		:p2 a :Paper ; :title "Gamma" ; :author [ a rdf:Seq ] ; :weight [ rdf:value 500 ; :unit "g" ] .
	`).expect(`
		persons who are not editors => Ann
		papers without authors => Gamma
		total score => ? total score
		heaviest paper => ? heaviest
	`)
	worldOf(t, plumbingPrefixes+`
		@prefix p: <http://example.org/prop/> . @prefix ps: <http://example.org/prop/statement/> .
		:lyon a :City ; :name "Lyon" ; :country "France" ; :population 5 ; p:population [ ps:population 5 ], [ ps:population 4 ] ; owl:sameAs :q456 .
		:nice a :City ; :name "Nice" ; :country "France" ; :population 3 ; p:population [ ps:population 2 ] .
	`).expect(`
		total population of cities => 8
		cities in the same country as Lyon => Lyon|France; Nice|France
	`)
}
