package main

import (
	"strings"
	"testing"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/cmd/keytrail/internal/screen"
)

// subgraph reads "a p b, b q c".
func subgraph(text string) (p keytrail.Path) {
	seen := map[string]bool{}
	for triple := range strings.SplitSeq(text, ", ") {
		t := strings.Fields(triple)
		p.Edges = append(p.Edges, keytrail.Edge{From: t[0], Predicate: "x:" + t[1], To: t[2]})
		for _, id := range []string{t[0], t[2]} {
			if !seen[id] {
				seen[id], p.Nodes = true, append(p.Nodes, keytrail.Node{ID: id, Label: id})
			}
		}
	}
	return p
}

func TestTree(t *testing.T) {
	g := subgraph("a p b, c q b, b r b, d s a, d t e, c u a")
	d := drawing{screen: new(screen.Screen), types: map[string][]string{"a": {"x:T"}}}
	var facts []keytrail.AnswerFact
	for _, e := range g.Edges {
		facts = append(facts, keytrail.AnswerFact{From: e.From, To: e.To, Label: strings.Replace(e.Predicate[len("x:"):], "p", "has part", 1)})
	}
	const want = `a (T)
├─ has part → b
│  ├← q ─ c
│  └─ r → b
├← s ─ d
│  └─ t → e
└← u ─ c`
	if got := strings.Join(d.tree("a", g.Nodes, facts), "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestPathBreaksWhereItWouldNotFit(t *testing.T) {
	p := subgraph("a p b, c q b")
	p.Steps = []keytrail.Step{{Label: "p", Node: p.Nodes[1]}, {Label: "q", Backward: true, Node: p.Nodes[2]}}
	for width, want := range map[int]string{0: "a ─ p → b ← q ─ c", 80: "a ─ p → b ← q ─ c", 20: "a|  ─ p → b|  ← q ─ c"} {
		if got := strings.Join(drawing{screen: &screen.Screen{Width: width}}.path(p), "|"); got != want {
			t.Errorf("at width %d: %s", width, got)
		}
	}
}

func TestLabelShowsItsMatchAndNoControlCharacter(t *testing.T) {
	filler := strings.Repeat("é", 100)
	for _, c := range []struct {
		label      string
		start, end int
		want       string
	}{
		{"Zoé\x1b[2J storm", 8, 13, `Zoé\u001B[2J [storm]`},
		{"storm", 3, 99, "sto[rm]"},
		{"storm" + filler, 0, 5, "[storm]" + strings.Repeat("é", 67) + "…"},
		{filler + "storm" + filler, 100, 105, "…" + strings.Repeat("é", 20) + "[storm]" + strings.Repeat("é", 47) + "…"},
		{"", 0, 1, ""},
	} {
		d := drawing{screen: &screen.Screen{Colour: true}, highlights: []keytrail.Highlight{{Node: "n", Start: c.start, End: c.end}}}
		got := strings.NewReplacer("\x1b["+string(screen.Match)+"m", "[", "\x1b[0m", "]").Replace(d.label(keytrail.Node{ID: "n", Label: c.label}, ""))
		if got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestTerminalTablesShortenIRIs(t *testing.T) {
	names := prefixes{map[string]string{"": "x:a/", "long": "x:a/", "b": "x:a/b/"}}
	path := binding{Datatype: "urn:keytrail:path", Value: bindingValue{text: `<x:a/1> <x:a/b/2> <x:a/c/3> <x:a/p> "say \"<x:a/1>\""`}}
	if got, want := names.spell(path), `:1 b:2 <x:a/c/3> :p "say \"<x:a/1>\""`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestATablesNamesCannotCommandTheTerminal(t *testing.T) {
	const hostile = "\x1b[2J"
	var out strings.Builder
	a := &app{out: &screen.Screen{File: &out}}
	a.drawTable(keytrail.Table{Name: hostile, Source: hostile, Warnings: []keytrail.TableWarning{{Warning: keytrail.Warning{Kind: hostile, First: hostile}}}})
	if got := strings.Count(out.String(), `\u001B[2J`); got != 4 {
		t.Errorf("%d of 4 are escaped in %q", got, &out)
	}
}
