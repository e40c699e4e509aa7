package keytrail_test

import (
	"errors"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

func openIsles(t *testing.T) *keytrail.DB {
	t.Helper()
	return openFiles(t, fixture.Repo(t, "testdata", "demo"))
}

// spellPaths writes each path as "Ada taught Zoe ^knows Ines", where ^ marks a step against its edge.
func spellPaths(t *testing.T, paths []keytrail.Path) (spelled []string) {
	t.Helper()
	name := func(id string) string { return path.Base(strings.ReplaceAll(id, "#", "/")) }
	for _, p := range paths {
		words := []string{name(p.Nodes[0].ID)}
		for i, e := range p.Edges {
			switch here, next := p.Nodes[i].ID, p.Nodes[i+1].ID; {
			case e.From == here && e.To == next:
				words = append(words, name(e.Predicate), name(next))
			case e.From == next && e.To == here:
				words = append(words, "^"+name(e.Predicate), name(next))
			default:
				t.Errorf("edge %v does not join %s and %s", e, here, next)
			}
		}
		spelled = append(spelled, strings.Join(words, " "))
	}
	return spelled
}

func TestPaths(t *testing.T) {
	type request = keytrail.PathsRequest
	db, ferry := openIsles(t), []string{"ferryTo"}
	const direct, round = "PortMarlow ferryTo SainteOdile ferryTo Tarnsund", "PortMarlow ferryTo Saltmere ferryTo SainteOdile ferryTo Tarnsund"
	for _, c := range []struct {
		request
		truncated bool
		want      []string
	}{
		{request{K: 1}, true, []string{"PortMarlow ^ferryTo Tarnsund"}},
		{request{Direction: "forward"}, false, []string{direct, round}},
		{request{Direction: "forward", K: 2}, false, []string{direct, round}},
		{request{Direction: "forward", Mode: "shortest"}, false, []string{direct}},
		{request{Direction: "forward", Mode: "trail", K: 3}, true, []string{direct, round, direct + " ferryTo LastLanding ferryTo Tarnsund"}},
		{request{Predicates: ferry, MaxLength: 2}, false, []string{"PortMarlow ^ferryTo Tarnsund", direct}},
		{request{Predicates: []string{":ferryTo"}, Through: []string{"saltmere"}}, false, []string{round}},
		{request{Direction: "forward", Avoid: []string{"<http://example.org/isles/Saltmere>"}}, false, []string{direct}},
		{request{Through: []string{":Town"}, MaxLength: 2}, false, []string{"PortMarlow type Town ^type Tarnsund"}},
	} {
		c.From, c.To = "port marlow", "tarnsund"
		got := must(db.Paths(t.Context(), c.request))
		if paths := spellPaths(t, got.Paths); !slices.Equal(paths, c.want) || got.Truncated != c.truncated {
			t.Errorf("%+v: got %q, truncated %v; want %q", c.request, paths, got.Truncated, c.want)
		}
		if len(got.From) != 1 || got.From[0].Label != "Port Marlow" || len(got.To) != 1 || got.To[0].Label != "Tärnsund" {
			t.Errorf("the ends were taken to mean %v and %v", got.From, got.To)
		}
	}
}

func TestAnExpressionUsesTheFilesPrefixes(t *testing.T) {
	got := must(openIsles(t).Paths(t.Context(), keytrail.PathsRequest{From: "saltmere", To: "tarnsund", MaxLength: 3, Expression: true}))
	if want := "[:Saltmere :ferryTo :SainteOdile] • [:SainteOdile :ferryTo :Tarnsund]"; got.Expression != want {
		t.Errorf("got %q, want %q", got.Expression, want)
	}
}

func TestPathsAndAssociationsAreNeverStale(t *testing.T) {
	db, ctx := openGraph(t, "x p y, y p z, u p v"), t.Context()
	for _, c := range []struct {
		delete, insert string
		want           []string
	}{
		{"", "", []string{"x p y p z"}},
		{"", "x p u, v p z", []string{"x p y p z", "x p u p v p z"}},
		{"y p z", "", []string{"x p u p v p z"}},
	} {
		must(db.Apply(ctx, keytrail.Change{Delete: nquads(c.delete), Insert: nquads(c.insert)}))
		req := keytrail.PathsRequest{From: ex + "x", To: ex + "z", Direction: "forward"}
		if got := spellPaths(t, must(db.Paths(ctx, req)).Paths); !slices.Equal(got, c.want) {
			t.Errorf("paths: got %q, want %q", got, c.want)
		}
		var related []string
		for _, a := range must(db.Relate(ctx, keytrail.RelateRequest{A: req.From, B: req.To, Kind: "path"})).Associations {
			related = append(related, spellPaths(t, a.Paths)...)
		}
		if !slices.Equal(related, c.want) {
			t.Errorf("associations: got %q, want %q", related, c.want)
		}
		req.Explain, req.Expression = true, true
		got := must(db.Paths(ctx, req))
		if edges := strings.Count(strings.Join(c.want, " "), " p "); got.Explain.Method != "path-solve" || strings.Count(got.Expression, "[") != edges {
			t.Errorf("got %q by %+v, want %d edges by path-solve", got.Expression, got.Explain, edges)
		}
	}
}

func TestRelate(t *testing.T) {
	db := openIsles(t)
	for kind, want := range map[string]string{
		"path":    "Ada taught Zoe",
		"connect": "Ada painted BreakfastOnDeck | Zoe painted AsleepOnTheCharts inspiredBy BreakfastOnDeck",
		"iso":     "Ada type Painter | Zoe type Painter",
		"":        "Ada taught Zoe",
	} {
		got := must(db.Relate(t.Context(), keytrail.RelateRequest{A: "ada quill", B: "zoe", Kind: kind, K: 1}))
		if first := strings.Join(spellPaths(t, got.Associations[0].Paths), " | "); first != want || !got.Truncated {
			t.Errorf("%s: got %q, truncated %v; want %q", kind, first, got.Truncated, want)
		}
	}
}

func TestRefusedPathRequests(t *testing.T) {
	type request = keytrail.PathsRequest
	db := openIsles(t)
	for _, c := range []struct {
		request
		kind    error
		mention string
	}{
		{request{From: "ada", To: "xqzzyk"}, keytrail.ErrNotFound, `to: nothing matches "xqzzyk"`},
		{request{From: "<http://example.org/none>", To: "ada"}, keytrail.ErrNotFound, "from: the graph has no <http://example.org/none>"},
		{request{From: "ada", To: "zoe", Through: []string{"xqzzyk"}}, keytrail.ErrNotFound, "through"},
		{request{From: "ada", To: "zoe", Predicates: []string{"Ada"}}, keytrail.ErrNotFound, `no predicate "Ada"`},
		{request{From: "ada"}, keytrail.ErrInvalid, "to is missing"},
		{request{From: "ada", To: "zoe", Mode: "walk"}, keytrail.ErrInvalid, "shortest, simple, trail"},
		{request{From: "ada", To: "zoe", Direction: "up"}, keytrail.ErrInvalid, "any, forward"},
		{request{From: "ada", To: "zoe", K: 1001}, keytrail.ErrInvalid, "1000"},
		{request{From: "ada", To: "zoe", MaxLength: -1}, keytrail.ErrInvalid, "max_length"},
	} {
		if _, err := db.Paths(t.Context(), c.request); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.mention) {
			t.Errorf("%+v: got %v, want %v that mentions %q", c.request, err, c.kind, c.mention)
		}
	}
	if _, err := db.Relate(t.Context(), keytrail.RelateRequest{A: "ada", B: "zoe", Kind: "kin"}); !errors.Is(err, keytrail.ErrInvalid) {
		t.Errorf("an unknown kind: got %v", err)
	}
}
