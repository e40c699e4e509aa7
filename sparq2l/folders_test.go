package sparq2l_test

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/sparq2l"
)

// A cabinet keeps the folders of an environment.
type cabinet struct {
	*testing.T
	env     *sparq2l.Env
	folders map[string]*sparq2l.Folder
}

func newCabinet(t *testing.T, env *sparq2l.Env) cabinet {
	c := cabinet{t, env, map[string]*sparq2l.Folder{}}
	env.Folder = func(name string) (*sparq2l.Folder, error) { return c.folders[name], nil }
	return c
}

// define stores a folder, and checks its members, children or paths, which want lists in sorted order.
func (c cabinet) define(text, want string) *sparq2l.Folder {
	c.Helper()
	f, err := parse(c, text).Define(c.Context(), c.env, false)
	if err != nil {
		c.Fatalf("%v in\n%s", err, text)
	}
	c.folders[f.Name] = f
	got := slices.Clone(f.Children)
	for _, term := range slices.Concat(f.Members, f.Paths) {
		got = append(got, short(term))
	}
	if slices.Sort(got); strings.Join(got, ", ") != want {
		c.Errorf("%s\ngot  %s\nwant %s", text, strings.Join(got, ", "), want)
	}
	return f
}

const papers = `
	:paper1 a :Paper ; :id "p1" ; :title "SQL on graphs" ; :publishedIn :CAiSE ; :authoredBy :a1 .
	:paper2 a :Paper ; :id "p2" ; :title "Folders" ; :publishedIn "SIGMOD" ; :year 2008 ; :authoredBy :a1 ; :citedBy :paper4 .
	:paper3 a :Paper ; :id "p3" ; :title "Paths"@en ; :publishedIn :CAiSE ; :authoredBy :a2 ; :citedBy :paper1 .
	:paper4 a :Paper ; :id "p4" ; :title "Beyond SQL" ; :publishedIn "SIGMOD" ; :year 2009 ; :authoredBy :a2 ; :citedBy :paper3 .
	:paper5 a :Paper ; :id "p5" ; :title "SQL again" ; :publishedIn "VLDB" ; :authoredBy :a1 .
	:paper2 :mentions :paper1 .
	:a1 a :Author ; foaf:name "author1" . :a2 a :Author ; foaf:name "author2" .`

func TestExamplesOfFPSPARQL(t *testing.T) {
	c := newCabinet(t, envOfTurtle(t, papers))
	six := c.define(`fconstruct CAiSEPapers as ?fn select ?p
		where { ?fn @description 'set of ...'. ?p @type paper. ?p publishedIn 'CAiSE'. }`, "paper1, paper3")
	if want := map[string]string{"description": "set of ..."}; !maps.Equal(six.Attributes, want) {
		t.Errorf("got the attributes %v, want %v", six.Attributes, want)
	}

	for name, want := range map[string]string{"08": "paper2", "09": "paper4", "10": ""} {
		c.define(`fconstruct SIGMOD`+name+` select ?p where { ?p publishedIn 'SIGMOD'. ?p @year 20`+name+` }`, want)
	}
	c.define(`fconstruct SIGMOD as ?fn (SIGMOD08,SIGMOD09,SIGMOD10) where { ?fn @description 'set of related folder nodes'. }`,
		"SIGMOD08, SIGMOD09, SIGMOD10")

	c.define(`pconstruct p2p1Path (?startNode,?endNode,(?e ?n)* ?citedByEdge (?n ?e)*)
		where { ?startNode @id p2. ?endNode @id p1. ?n @isA entityNode. ?e @isA edge.
			?citedByEdge @isA edge. ?citedByEdge @label citedBy. }`, "paper2.citedBy.paper4.citedBy.paper3.citedBy.paper1")

	const byAuthor1 = ` apply( select ?p where { ?p @type paper. ?p authoredBy ?a. ?a @type author. ?a @name 'author1'. })`
	wantRows(t, c.env, `(CAiSEPapers)`+byAuthor1, "paper1")
	wantRows(t, c.env, `(CAiSEPapers union SIGMOD)`+byAuthor1, "paper1, paper2")
	wantRows(t, c.env, `(p2p1Path) apply ( select ?p where { ?p @type paper. ?p @title ?t. Filter regex(?t,"SQL"). })`, "paper1, paper4")

	wantRows(t, c.env, `(p2p1Path intersect SIGMOD)`+byAuthor1, "paper2")
	wantRows(t, c.env, `(p2p1Path minus (SIGMOD08 union 'CAiSEPapers')) apply (SELECT ?p { ?p a :Paper })`, "paper4")
	wantRows(t, c.env, `SIGMOD apply (SELECT ?q { ?p :citedBy ?q . ?q a :Paper })`, "paper4, paper3")
	wantRows(t, c.env, `SIGMOD08 apply (SELECT ?x { { ?p :citedBy ?x } UNION { ?q :authoredBy ?x } })`, "paper4, a1")
	wantRows(t, c.env, `select ?p where { ?p @title 'Paths'. ?p authoredBy a2 }`, "paper3")
}

func TestAppendixOfFPSPARQL(t *testing.T) {
	c := newCabinet(t, envOfTurtle(t, `
		:e1 a :Event ; :timestamp "2009-07-20"^^xsd:date ; :activityType "generate" ; :artifactName "brainDoc.doc" ; :userGroup "project4" ; :next :e2, :e6 .
		:e2 a :Event ; :timestamp "2009-07-25"^^xsd:date ; :activityType "comment" ; :next :e3 .
		:e3 a :Event ; :timestamp "2009-08-01"^^xsd:date ; :activityType "update" ; :artifactName "plan.doc" ; :userName "ann" ; :wasTriggeredBy :e2 ; :next :e4 .
		:e4 a :Event ; :timestamp "2009-09-01"^^xsd:date ; :activityType "response" ; :layer "Wiki" ; :layerPart "bug" ; :next :e5 .
		:e5 a :Event ; :timestamp "2009-10-01"^^xsd:date ; :activityType "generate" ; :artifactName "designDoc.doc" ; :userGroup "project4" .
		:e6 a :Event ; :timestamp "2009-09-09"^^xsd:date ; :activityType "update" ; :artifactName "other.doc" ; :userName "bo" ; :wasTriggeredBy :e2 ; :next :e5 .
		:e7 a :Event ; :timestamp "2010-03-01"^^xsd:date ; :activityType "update" ; :userName "cy" .
		:e6 :next :e7 . :e7 :next :e4 .`))
	phase := func(name, from, to, want string) {
		c.define(`fconstruct `+name+` as ?fn select ?e where{ ?fn @description 'related events...'. ?e @type Event. ?e @timestamp ?date.
			FILTER (?date > "`+from+`" ^^xsd:date && ?date < "`+to+`" ^^xsd:date). }`, want)
	}
	phase("brainstorming09s2", "2009-07-19", "2009-08-08", "e1, e2, e3")
	wantRows(t, c.env, `(brainstorming09s2) apply ( select ?a where { ?e @type 'Event'. ?e @activityType 'update'. ?e @ArtifactName ?a.
		?e wasTriggeredBy ?x. ?x @type 'Event'. ?x @activityType 'comment'. })`, "plan.doc")
	phase("design10s1", "2010-01-01", "2010-06-01", "e7")
	wantRows(t, c.env, `(brainstorming09s2 union design10s1) apply ( select ?u where { ?e @type 'Event'. ?e @activityType 'update'. ?e @UserName ?u. })`,
		"ann, cy")

	c.define(`pconstruct myPathNode (?startNode,?endNode,(?e ?n)* ?e ?node ?e (?n ?e)* ) where {
		?startNode @type 'Event'. ?startNode @activityType 'generate'. ?startNode @artifactName 'brainDoc.doc'.
		?startNode @UserGroup 'project4'. ?startNode @timestamp ?date.
		?endNode @type 'Event'. ?endNode @activityType 'generate'. ?endNode @artifactName 'designDoc.doc'.
		?endNode @UserGroup 'project4'. ?endNode @timestamp ?date.
		?n @isA 'entityNode'. ?n @type 'Event'. ?n @timestamp ?date. ?e @isA 'edge'.
		?node @type 'Event'. ?node @activityType 'response'. ?node @layer 'Wiki'. ?node @layerPart 'bug'. ?node @timestamp ?date.
		FILTER (?date > "2009-07-19" ^^xsd:date && ?date < "2009-11-04" ^^xsd:date). }`,
		"e1.next.e2.next.e3.next.e4.next.e5, e1.next.e6.wasTriggeredBy.e2.next.e3.next.e4.next.e5")
	wantRows(t, c.env, `(myPathNode) apply ( select ?a where { ?e @type 'Event'. ?e @activityType 'generate'. ?e @ArtifactName ?a. })`,
		"brainDoc.doc, designDoc.doc")
}

func TestPathNodes(t *testing.T) {
	c := newCabinet(t, envOf("s p m, m p t, s q t, m q u, m a Stop, t name 'T_t', s pair t, m pair u"))
	c.define(`pconstruct repeated (:s, ?end, :p+)`, "s.p.m, s.p.m.p.t")
	c.define(`pconstruct bare (s, t, p m p | q)`, "s.p.m.p.t, s.q.t")
	c.define(`pconstruct nodeFirst (?from, :u, ?stop (q .)+) where { ?stop a :Stop }`, "m.q.u")
	c.define(`pconstruct paired (?from, ?to, (:p|:q)+) where { ?from :pair ?to }`, "m.q.u, s.p.m.p.t, s.q.t")
	c.define(`pconstruct limited (:s, :t, (:p|:q)+) LIMIT 1`, "s.q.t")
	named := c.define(`pconstruct named (:m, ?end, :p :name)`, `m.p.t.name."T.t"`)
	if got := named.Entities(); len(got) != 3 || got[2] != `"T t"` {
		t.Errorf("got the entities %v", got)
	}
}

func TestTruncatedPathNodeSaysSo(t *testing.T) {
	c := newCabinet(t, clique())
	f := must(parse(t, `pconstruct all (:n1, :n2, :to+)`).Define(t.Context(), c.env, false))
	c.folders["all"] = f
	rows, err := tryRows(t, c.env, `all apply (SELECT ?x { ?x :is :Start })`)
	if !f.Truncated || len(f.Paths) != 10_000 || len(rows) != 2 || !errors.Is(err, sparq2l.ErrLimit) {
		t.Errorf("truncated %t with %d paths; apply gives %v, %v", f.Truncated, len(f.Paths), rows, err)
	}
}

func TestFoldersRefusedByName(t *testing.T) {
	c := newCabinet(t, envOf("s p o"))
	c.define(`fconstruct A select ?s { ?s ?p ?o }`, "s")
	c.define(`fconstruct B (A)`, "A")
	for _, test := range []struct {
		text    string
		replace bool
		kind    error
		names   string
	}{
		{`fconstruct A select ?o { ?s ?p ?o }`, false, sparq2l.ErrTaken, `"A"`},
		{`fconstruct C (A, Missing)`, false, sparq2l.ErrNoFolder, `"Missing"`},
		{`fconstruct C (A, C)`, false, sparq2l.ErrRefused, `"C" would contain itself`},
		{`fconstruct A (B)`, true, sparq2l.ErrRefused, `"A" would contain itself`},
		{`pconstruct C (?s, ?o, :p) where { ?start :p :o }`, false, sparq2l.ErrRefused, "?start"},
	} {
		if _, err := parse(t, test.text).Define(t.Context(), c.env, test.replace); !errors.Is(err, test.kind) || !strings.Contains(err.Error(), test.names) {
			t.Errorf("%s: got %v, want %v with %s", test.text, err, test.kind, test.names)
		}
	}
	if _, err := tryRows(t, c.env, `(A union Missing) apply (ASK { ?s ?p ?o })`); !errors.Is(err, sparq2l.ErrNoFolder) {
		t.Errorf("apply on an unknown name: got %v", err)
	}
}
