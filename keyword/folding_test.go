package keyword

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
)

func plumbingOf(t *testing.T, turtle string) (quads []rdf.Quad) {
	t.Helper()
	prefixes := fmt.Sprintf("PREFIX : <%s> PREFIX rdf: <%s> PREFIX rdfs: <%s> PREFIX owl: <%s> PREFIX skos: <%s> PREFIX xl: <http://www.w3.org/2008/05/skos-xl#> ",
		graphtest.Namespace, rdf.NamespaceRDF, rdf.NamespaceRDFS, rdf.NamespaceOWL, rdf.NamespaceSKOS)
	must(reader.Read(t.Context(), strings.NewReader(prefixes+turtle), "test", reader.Options{Format: reader.Turtle}, func(q rdf.Quad) error {
		quads = append(quads, q)
		return nil
	}))
	return quads
}

// sketch spells the root and the facts of each answer, less those that only give a name. It fails the test
// unless the answer's edges are stored, and its nodes are those of its edges and facts.
func sketch(t *testing.T, s *Searcher, query string) string {
	t.Helper()
	g := s.src.Paths.Graph
	name := func(id graph.NodeID) string {
		if g.Kind(id) == rdf.KindBlank {
			return "[]"
		}
		return graphtest.Name(g.Term(id))
	}
	var all []string
	for _, a := range find(t, s, query).Answers {
		text := name(a.Root) + ":"
		for _, f := range a.Facts {
			if !slices.Contains(a.Nodes, f.S) || !slices.Contains(a.Nodes, f.O) {
				t.Errorf("%s: an end of %v is not among the nodes", query, f)
			}
			if s.src.Schema.Role(f.P) > schema.Alias {
				text += fmt.Sprintf(" %s -%s> %s", name(f.S), f.Label, name(f.O))
			}
		}
		for _, e := range a.Edges {
			if !g.Has(e) || !slices.Contains(a.Nodes, e.S) || !slices.Contains(a.Nodes, e.O) {
				t.Errorf("%s: %v is not stored, or an end is not among the nodes", query, e)
			}
		}
		all = append(all, text)
	}
	return strings.Join(all, " | ")
}

func expectSketches(t *testing.T, turtle string, cases [][2]string) *Searcher {
	t.Helper()
	s := open(t, plumbingOf(t, turtle), Options{WordNet: "off"})
	for _, c := range cases {
		got := sketch(t, s, c[0])
		if first, more := strings.CutSuffix(c[1], " …"); got != first && (!more || !strings.HasPrefix(got, first+" |")) {
			t.Errorf("%s:\ngot  %s\nwant %s", c[0], got, c[1])
		}
	}
	return s
}

func TestRestrictionsAreOneEdge(t *testing.T) {
	s := expectSketches(t, `
		:r1 rdfs:label "part of" . :c1 rdfs:label "spoke" . :c2 rdfs:label "wheel" . :c3 rdfs:label "cart" . :c4 rdfs:label "sledge" .
		:c1 rdfs:subClassOf _:r . _:r a owl:Restriction ; owl:onProperty :r1 ; owl:someValuesFrom :c2 .
		[] a owl:Axiom ; owl:annotatedSource :c1 ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget _:r ; :source "Wainwright" .
		:c2 owl:equivalentClass [ owl:intersectionOf ( :c5 [ owl:onProperty :r1 ; owl:allValuesFrom :c3 ] ) ] . :c5 rdfs:label "disc" .
		:c6 rdfs:label "vehicle" ; owl:equivalentClass [ owl:unionOf ( :c3 :c4 ) ] .
		:c4 rdfs:subClassOf [ owl:onProperty :r1 ; owl:someValuesFrom :c5 ] .
		[] owl:annotatedSource :c4 ; owl:annotatedProperty rdfs:subClassOf ; :source "Cooper" ; owl:annotatedTarget [ owl:onProperty :r1 ; owl:someValuesFrom :c5 ] .
		:c4 :synonym "sleigh" . [] owl:annotatedSource :c4 ; owl:annotatedProperty :synonym ; owl:annotatedTarget "sleigh" ; :source "Carter" .`,
		[][2]string{
			{"spoke part of", "c2: c1 -part of some> c2"},
			{"spoke wheel", "c1: c1 -part of some> c2"},
			{"spoke cart", "c1: c1 -part of some> c2 c2 -part of only> c3"},
			{"wheel disc", "c2: c2 -equivalentClass all of> c5"},
			{"vehicle sledge", "c6: c6 -equivalentClass any of> c4"},
			{"sleigh", "c4:"},
			{"carter", "c4: c4 -synonym · source> 'Carter'"},
			{"wainwright", "c1: c1 -part of some> c2 c1 -part of some · source> 'Wainwright'"},
			{"cooper", "c4: c4 -part of some> c5 c4 -part of some · source> 'Cooper'"},
			{"sledge disc", "c4: c4 -part of some> c5"},
		})
	if a := find(t, s, "spoke wheel").Answers[0]; a.Explain.Parts["edges"] != 1 || a.Explain.Parts["hubs"] != 0 {
		t.Errorf("a restriction costs %v", a.Explain.Parts)
	}
}

func TestMembersComeInTheirOrder(t *testing.T) {
	expectSketches(t, `
		:atlas :title "Atlas" ; :creator ( :zed :amy :max ) ; :keyword ( "maps" "rivers" ) ; :editor [ a rdf:Seq ; rdf:_2 :amy ; rdf:_1 :kit ] .
		:zed :name "Zed" . :amy :name "Amy" . :max :name "Max" . :kit :name "Kit" .`,
		[][2]string{
			{"atlas creator", "zed: atlas -creator #1> zed | amy: atlas -creator #2> amy | max: atlas -creator #3> max"},
			{"atlas editor", "kit: atlas -editor #1> kit | amy: atlas -editor #2> amy"},
			{"max zed", "max: atlas -creator #3> max atlas -creator #1> zed"},
			{"rivers", "atlas: atlas -keyword #2> 'rivers'"},
		})
}

func TestALabelNodeNamesItsConcept(t *testing.T) {
	s := expectSketches(t, `
		:c1 xl:prefLabel :x1 ; xl:altLabel [ xl:literalForm "bere" ] ; skos:broader :c2 . :x1 xl:literalForm "barley"@en ; :source "Agrarian" .
		:c2 xl:prefLabel :x2 . :x2 xl:literalForm "cereals"@en ; rdfs:label "cereals" . :c3 skos:note "Goes with barley" .`,
		[][2]string{
			{"barley", "c1: | c3: c3 -note> 'Goes_with_barley'"},
			{"bere", "c1:"},
			{"cereals", "c2:"},
			{"barley broader", "c2: c1 -broader> c2"},
			{"barley cereals", "c1: c1 -broader> c2"},
			{"agrarian", "c1: x1 -source> 'Agrarian'"},
			{"barley -bere", "c3: c3 -note> 'Goes_with_barley'"},
		})
	if got := s.Label(find(t, s, "bere").Answers[0].Root, ""); got != "barley" {
		t.Errorf("the concept is called %q", got)
	}
}

func TestStatementsReadAsWhatTheyState(t *testing.T) {
	const names = `:f :name "Farm" . :b :name "Bakery" . :supplies rdfs:label "supplies" . `
	for form, turtle := range map[string]string{
		"reified":           `:s1 rdf:subject :f ; rdf:predicate :supplies ; rdf:object :b ; :since 2019 .`,
		"reified, asserted": `:f :supplies :b . [] a rdf:Statement ; rdf:subject :f ; rdf:predicate :supplies ; rdf:object :b ; :since 2019 .`,
		"annotated":         `:f :supplies :b {| :since 2019 |} .`,
		"quoted":            `<< :f :supplies :b >> :since 2019 .`,
	} {
		t.Run(form, func(t *testing.T) {
			const dated = "f: f -supplies · since> '2019' f -supplies> b"
			expectSketches(t, names+turtle, [][2]string{
				{"farm supplies", "b: f -supplies> b"},
				{"bakery farm", "b: f -supplies> b"},
				{"2019", dated},
				{"farm 2019", dated},
				{"farm since", dated},
			})
		})
	}
}

func TestStatementNodesGoByTheLabelsOfTheirProperty(t *testing.T) {
	expectSketches(t, `PREFIX p: <http://example.org/claim/> PREFIX v: <http://example.org/value/>
		:P1 rdfs:label "prize" ; :claim p:P1 ; :value v:P1 . :P2 rdfs:label "birthday" ; :claim p:P2 ; :value v:P2 .
		:ann :name "Ann" ; p:P1 :s1 ; p:P2 :s2 . :s1 v:P1 :cup ; :year 1999 . :s2 v:P2 "1970" . :cup :name "Cup" .`,
		[][2]string{
			{"ann prize", "cup: ann -prize> cup"},
			{"ann birthday", "ann: ann -birthday> '1970'"},
			{"1970", "ann: ann -birthday> '1970'"},
			{"1999", "ann: ann -prize> cup ann -prize · year> '1999'"},
		})
}

func TestRowsAreOneEdge(t *testing.T) {
	expectSketches(t, `
		:ann :name "Ann" ; :job [ :employer :mill ; :since 1999 ] ; :address [ :street "Quay" ] , [ :street "Quay" ; :floor 2 ] .
		:tea a :Product ; :name "Tea" . :jam a :Product ; :name "Jam" . :mill :name "Mill" .
		<http://example.org/sale/1> a :Sale ; :buyer :ann ; :item :tea ; :amount 3 .
		<http://example.org/sale/2> a :Sale ; :buyer :ann ; :item :tea ; :amount 5 .
		<http://example.org/sale/3> a :Sale ; :buyer :ann ; :item :jam ; :amount 5 .`,
		[][2]string{
			{"ann tea", "ann: tea -Sale> ann"},
			{"ann products", "jam: jam -Sale> ann jam -type> Product | tea: tea -Sale> ann tea -type> Product"},
			{"jam sale", "sale/3: sale/3 -item> jam sale/3 -type> Sale"},
			{"ann employer", "mill: ann -job · employer> mill"},
			{"ann job", "mill: ann -job · employer> mill"},
			{"1999", "ann: ann -job> [] [] -employer> mill [] -since> '1999'"},
			{"quay", "ann: ann -address> [] [] -street> 'Quay'"},
		})
}

const manyIRIs = `
	:oslo :name "Oslo" ; :size 5 ; :founded 1040 ; owl:sameAs <http://other.example/Q585> ; rdfs:seeAlso <http://maps.example/3143244> .
	:kristiania :name "Kristiania" ; skos:exactMatch <http://other.example/Q585> ; a :Capital .
	:munch :name "Munch" ; :diedIn :kristiania . :nansen :name "Nansen" ; :bornIn <http://other.example/Q585> .`

func TestOneThingWithManyIRIsIsOneAnswer(t *testing.T) {
	s := expectSketches(t, manyIRIs, [][2]string{
		{"kristiania", "oslo:"},
		{"oslo kristiania", "oslo:"},
		{"capital oslo", "oslo: oslo -type> Capital"},
		{"munch nansen", "munch: munch -diedIn> oslo nansen -bornIn> oslo"},
		{"Q585", "oslo: oslo -sameAs> http://other.example/Q585"},
		{"<http://other.example/Q585>", "oslo: oslo -sameAs> http://other.example/Q585"},
		{"3143244", "oslo: oslo -seeAlso> http://maps.example/3143244 …"},
	})
	a := find(t, s, "munch oslo").Answers[0]
	oslo := s.src.Paths.Graph.Lookup(graphtest.Term("oslo"))
	if a.Explain.Parts["edges"] != 1 || len(a.Same) != 1 || len(a.Same[oslo]) != 2 {
		t.Errorf("%s lists %v", spell(s, a), a.Same)
	}
}

func TestIdentityFollowsItsLinks(t *testing.T) {
	f := follow(t, plumbingOf(t, manyIRIs+spelled(2*schema.MaxSame, `:w%d :name "Village" ; owl:sameAs :w0 .`, " ")))
	link, wrong := plumbingOf(t, `:oslo owl:sameAs <http://other.example/Q585> .`), plumbingOf(t, `:oslo owl:sameAs :w0 .`)
	for _, step := range []struct {
		deletes, inserts []rdf.Quad
		want             string
	}{
		{link, nil, "kristiania:"}, {nil, link, "oslo:"}, {nil, wrong, "kristiania:"}, {wrong, nil, "oslo:"},
	} {
		f.change(step.deletes, step.inserts)
		if got := sketch(t, f.Searcher, "kristiania"); got != step.want || len(find(t, f.Searcher, "village").Answers) != 10 {
			t.Errorf("after deleting %v and inserting %v: got %s, want %s", step.deletes, step.inserts, got, step.want)
		}
	}
}
