package schema

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/thesaurus"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
)

var vocabularies = strings.NewReplacer("rdfs:", rdf.NamespaceRDFS, "rdf:", rdf.NamespaceRDF, "owl:", rdf.NamespaceOWL,
	"skos:", rdf.NamespaceSKOS, "xl:", "http://www.w3.org/2008/05/skos-xl#")

// plumbed is graphtest.Quads with the standard prefixes, and with s|p|o for a triple term.
func plumbed(text string) []rdf.Quad {
	quads := graphtest.Quads(vocabularies.Replace(text))
	for i, q := range quads {
		if parts := strings.Split(graphtest.Name(q.O), "|"); len(parts) == 3 {
			quads[i].O = rdf.Triple(graphtest.Term(parts[0]), graphtest.Term(parts[1]), graphtest.Term(parts[2]))
		}
	}
	return quads
}

func schemaOfQuads(t *testing.T, quads []rdf.Quad) *Schema {
	t.Helper()
	words, err := thesaurus.Open("off", "")
	if err != nil {
		t.Fatal(err)
	}
	return New(graph.FromQuads(quads, nil), words)
}

// drawn spells the facts at a node that skip some plumbing.
func drawn(v *View, n graph.NodeID) string {
	lines := map[string]bool{}
	for t := range v.Facts(n) {
		if f := v.Unfold(t); f.Kind != Plain {
			lines[fmt.Sprintf("%s -%s> %s", graphtest.Name(v.Graph.Term(f.S)), v.Phrase(f, ""), graphtest.Name(v.Graph.Term(f.O)))] = true
		}
	}
	return strings.Join(slices.Sorted(maps.Keys(lines)), "; ")
}

func TestPlumbingReadsAsFacts(t *testing.T) {
	const some = ", _:r owl:onProperty in, _:r owl:someValuesFrom y"
	const pair = ", _:l rdf:first y, _:l rdf:rest _:m, _:m rdf:first z, _:m rdf:rest rdf:nil"
	for _, c := range [][2]string{
		{"x rdfs:subClassOf _:r" + some, "x -in some> y"},
		{"x rdfs:subClassOf _:r, _:a owl:annotatedTarget _:r" + some, "x -in some> y"},
		{"x owl:disjointWith _:r" + some, "x -disjointWith in some> y"},
		{"x rdfs:subClassOf _:r, _:r owl:onProperty in, _:r owl:allValuesFrom _:u, _:u owl:unionOf _:l" + pair, "x -in only any of> y; x -in only any of> z"},
		{"x rdfs:subClassOf _:r, _:r owl:onProperty leg, _:r owl:cardinality '4'", "x -leg exactly> '4'"},
		{"x rdfs:subClassOf _:r, _:r owl:onProperty has, _:r owl:minQualifiedCardinality '2', _:r owl:onClass y", "x -has min 2> y"},
		{"x rdfs:subClassOf _:o, _:o owl:onProperty has, _:o owl:someValuesFrom _:r" + some, "x -has some in some> y"},
		{"x owl:equivalentClass _:i, _:i owl:intersectionOf _:l, _:l rdf:first z, _:l rdf:rest _:m, _:m rdf:first _:r" + some,
			"x -equivalentClass all of> z; x -in some> y"},
		{"x rdfs:subClassOf _:c, _:c owl:complementOf _:r" + some, ""},
		{"x by _:l" + pair, "x -by #1> y; x -by #2> z"},
		{"x by seq, seq rdf:_2 y, seq rdf:_10 'z'", "x -by #10> 'z'; x -by #2> y"},
		{"x by bag, bag rdf:_1 y, bag name 'Favourites'", ""},
		{"x xl:prefLabel l, l xl:literalForm 'Barley'", "x -prefLabel> 'Barley'"},
		{"x weight _:w, _:w rdf:value '5', _:w unit kg", "x -weight> '5'"},
		{"s rdf:subject x, s rdf:predicate knows, s rdf:object y, s since '2019'", "x -knows> y"},
		{"_:s rdf:reifies x|knows|y, x name 'X', y name 'Y'", "_:s -reifies> x; x -knows> y"},
		{"x http://w.org/p/P26 s1, s1 http://w.org/ps/P26 y, s1 place z", "x -P26> y"},
		{"x http://w.org/p/P9 s1, s1 http://w.org/ps/P9 '1867'", "x -P9> '1867'"},
		{"x http://w.org/p/P9 s1, s1 http://w.org/ps/P9 y, http://w.org/P9 claim http://w.org/p/P9, http://w.org/P9 rdfs:label 'spouse'", "x -spouse> y"},
		{"x member _:r, _:r member y, _:r roleName 'Drummer'", "x -member> y"},
		{"x job _:j, _:j employer y, _:j since '2019'", "x -job · employer> y"},
		{"row/1 student x, row/1 course y, row/1 a Enrolment, row/1 grade 'A'", "x -Enrolment> y; y -Enrolment> x"},
		{"e1 student x, e1 course y, x name 'X', y name 'Y'", "x -student · course> y; y -course · student> x"},
		{"e1 student x, e1 course y", ""}, // where nothing has a label, e1 is a name like the others
		{"row/1 student x, row/1 course y, row/1 name 'Resit'", ""},
		{"x next n1, n1 next n2, n2 next n3", ""},
	} {
		v := schemaOfQuads(t, plumbed(c[0])).View()
		if got := drawn(v, v.Graph.Lookup(graphtest.Term("x"))); got != c[1] {
			t.Errorf("%s:\ngot  %s\nwant %s", c[0], got, c[1])
		}
	}
}

func TestOneThingWithManyIRIs(t *testing.T) {
	var crowd strings.Builder
	for i := range 3 * MaxSame {
		fmt.Fprintf(&crowd, ", m%d owl:sameAs m%d", i, i/2)
	}
	const sets = "p owl:sameAs q, r skos:exactMatch q, q name 'Q', r age '1', r size '2', C owl:sameAs D, i a C"
	v := schemaOfQuads(t, plumbed(sets+crowd.String())).View()
	for name, want := range map[string]string{"p": "q r p", "r": "q r p", "C": "", "D": "", "m0": "", "m200": "", "m5": ""} {
		var got []string
		for _, m := range v.Same(v.Graph.Lookup(graphtest.Term(name))) {
			got = append(got, graphtest.Name(v.Graph.Term(m)))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s is the same as %q, want %q", name, got, want)
		}
	}
}

func TestEveryMemberOfALongListOrSeqKnowsItsPlace(t *testing.T) {
	const length = 2000
	text := []string{"x has _:c1, y has _:seq"}
	for i := 1; i <= length; i++ {
		text = append(text, fmt.Sprintf("_:c%d rdf:first m%[1]d, _:seq rdf:_%[1]d m%[1]d, _:c%[1]d rdf:rest _:c%d", i, i+1))
	}
	v := schemaOfQuads(t, plumbed(strings.Join(text, ","))).View()
	for i := length; i > 0; i-- {
		facts := slices.Collect(v.Facts(v.Graph.Lookup(graphtest.Term(fmt.Sprint("m", i)))))
		if len(facts) != 2 || v.Position(facts[0]) != i || v.Position(facts[1]) != i {
			t.Fatalf("member %d has the facts %v", i, facts)
		}
	}
}

// randomPlumbing draws a piece of plumbing over few nodes, so that pieces nest, overlap and break each other.
func randomPlumbing(r *rand.Rand) []rdf.Quad {
	pick := func(words string) string { all := strings.Fields(words); return all[r.IntN(len(all))] }
	thing := func() string { return fmt.Sprint("t", r.IntN(10)) }
	inner := func() string { return fmt.Sprint(pick("_:b _:b _:b row/"), r.IntN(24)) }
	either := func() string { return pick(thing() + " " + thing() + " " + inner() + " 'text'") }
	n, owner := inner(), pick(thing()+" "+thing()+" "+inner())
	return plumbed(strings.NewReplacer("N", n, "OWNER", owner, "X", either(), "Y", either(), "T", thing(), "Q", pick("p q")).Replace([]string{
		"OWNER rdfs:subClassOf N, N owl:onProperty Q, N owl:someValuesFrom X",
		"OWNER Q N, N rdf:first X, N rdf:rest " + pick("rdf:nil "+inner()),
		"OWNER rdf:rest N, N rdf:first X",
		"OWNER " + pick("Q rdf:first a") + " N, N owl:unionOf " + inner(),
		"OWNER Q N, N rdf:_1 X, N rdf:_2 Y",
		"OWNER xl:altLabel N, N xl:literalForm 'text'",
		"N rdf:subject T, N rdf:predicate Q, N rdf:object X",
		"N rdf:reifies T|Q|" + pick(thing()+" 'text'"),
		"N p T, N q X",
		"OWNER p N, N q X",
		"T " + pick("owl:sameAs skos:exactMatch") + " " + pick(thing()+" "+inner()),
		"OWNER " + pick("p q name roleName") + " X",
		"OWNER " + fmt.Sprint("r", r.IntN(20)) + " X",
		"Q rdfs:label 'name'",
		"OWNER a/k1 N, N b/k1 X",
		pick("c/k1 d/k1") + " " + pick("p rdfs:label") + " " + pick("a/k1 b/k1 'name' 'text'"),
	}[r.IntN(16)]))
}

// readAll spells all that a view says, and checks that each fact is found from both ends and rests on stored edges.
func readAll(t *testing.T, v *View) (lines []string, kinds map[Kind]int) {
	t.Helper()
	g, kinds := v.Graph, map[Kind]int{}
	spell := func(edges ...graph.Triple) (text string) {
		for _, e := range edges {
			text += fmt.Sprintf("%s %s %s, ", g.Term(e.S), g.Term(e.P), g.Term(e.O))
		}
		return text
	}
	for entry := range g.Terms() {
		n := entry.ID
		if v.Thing(n) != n || v.IsHidden(n) {
			continue
		}
		if owner, by, ok := v.Owner(n); ok {
			lines = append(lines, fmt.Sprint(entry.Term, " belongs to ", g.Term(owner), " by ", spell(by)))
		}
		for fact := range v.Facts(n) {
			f := v.Unfold(fact)
			kinds[f.Kind]++
			lines = append(lines, fmt.Sprint(spell(f.Triple), f.Kind, v.Phrase(f, ""), spell(f.Edges...)))
			if other := OtherEnd(fact, n); fact.S != n && fact.O != n || v.IsHidden(other) || !slices.Contains(slices.Collect(v.Facts(other)), fact) {
				t.Fatalf("%s is found from %s, but not from both ends", spell(fact), entry.Term)
			}
			if g.Kind(fact.O) == rdf.KindLiteral &&
				(!slices.Contains(slices.Collect(v.Holders(fact.O)), fact) || !slices.Contains(slices.Collect(v.Values(fact.S, nil)), fact)) {
				t.Fatalf("%s is missing from its holders or values", spell(fact))
			}
			at, quoted := f.S, false
			for _, e := range f.Edges {
				if quoted = quoted || g.Kind(e.O) == rdf.KindTriple; !g.Has(e) || !quoted && e.S != at && e.O != at {
					t.Fatalf("%s unfolds to %s", spell(fact), spell(f.Edges...))
				}
				at = OtherEnd(e, at)
			}
			if at != f.O && !quoted {
				t.Fatalf("%s unfolds to %s, which ends elsewhere", spell(fact), spell(f.Edges...))
			}
		}
		if g.Kind(n) == rdf.KindIRI && v.HasEdges(n) {
			lines = append(lines, fmt.Sprint(entry.Term, " is called ", v.Names(n)))
		}
	}
	slices.Sort(lines)
	return slices.Compact(lines), kinds
}

func TestMaintainedViewReadsAsRebuilt(t *testing.T) {
	seen := map[Kind]int{}
	for seed := range uint64(16) {
		r := rand.New(rand.NewPCG(seed, 3))
		s := schemaOfQuads(t, nil)
		var quads []rdf.Quad
		for step := range 24 {
			change := s.Graph.Diff(quads[:len(quads)/12], slices.Concat(randomPlumbing(r), randomPlumbing(r)))
			s, quads = s.Advance(s.Graph.Apply(change), change), nil
			for q := range s.Graph.Quads() {
				quads = append(quads, s.Graph.Spell(q))
			}
			r.Shuffle(len(quads), func(i, j int) { quads[i], quads[j] = quads[j], quads[i] })
			got, kinds := readAll(t, s.View())
			rebuilt := schemaOfQuads(t, quads)
			rebuilt.plumbing.doubts.all = step%2 == 0 // then it looks at every neighbour
			want, _ := readAll(t, rebuilt.View())
			if !slices.Equal(got, want) {
				both := func(line string) bool { return slices.Contains(got, line) && slices.Contains(want, line) }
				t.Fatalf("seed %d, step %d:\nmaintained %q\nrebuilt    %q", seed, step, slices.DeleteFunc(slices.Clone(got), both), slices.DeleteFunc(slices.Clone(want), both))
			}
			for kind, n := range kinds {
				seen[kind] += n
			}
		}
	}
	for _, kind := range []Kind{Restriction, Member, Naming, Statement, Link, Identity} {
		if seen[kind] < 50 {
			t.Errorf("only %d facts of the kind %q were checked", seen[kind], kind)
		}
	}
}
