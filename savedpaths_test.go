package keytrail_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/keytrail/keytrail"
)

func TestSavedPathsAreExactlyThoseGiven(t *testing.T) {
	db := openAt(t, t.TempDir())
	update(t, db, `INSERT DATA { _:x <x:first> <x:ann> ; <x:second> <x:bo> . _:y <x:first> <x:ann> ; <x:second> <x:bo> .
		<x:ann> <x:motto> "say \"a b\" \\"@en . <x:bo> <x:motto> "say \"a b\" \\"@en }`)
	between := func(predicates ...string) []keytrail.Path {
		return must(db.Paths(t.Context(), keytrail.PathsRequest{From: "<x:ann>", To: "<x:bo>", Predicates: predicates})).Paths
	}
	// One of two paths of the same form, twice over, and one that turns at a literal.
	blank, literal := between("<x:first>", "<x:second>")[0], between("<x:motto>")[0]
	must(db.SavePaths(t.Context(), "ways", []keytrail.Path{blank, literal, blank}))
	must(db.RefreshFolder(t.Context(), "ways"))

	f := must(db.Folder(t.Context(), "ways"))
	want := []string{
		"<x:ann> ^<x:first> " + blank.Nodes[1].ID + " <x:second> <x:bo>",
		`<x:ann> <x:motto> "say \"a b\" \\"@en ^<x:motto> <x:bo>`,
	}
	if f.Kind != "path" || f.Size != 2 || !slices.Equal(f.Paths, want) {
		t.Errorf("got %+v, want the paths %q", f, want)
	}
	if want := append(slices.Clone(blank.Nodes), literal.Nodes[1]); !slices.Equal(f.Members, want) {
		t.Errorf("got the members %v, want %v", f.Members, want)
	}
	wantLabels(t, db, `ways apply (SELECT ?who { ?list <x:second> ?who })`, "bo")
}

func TestOnlyPathsOfTheGraphAreSaved(t *testing.T) {
	db := openAt(t, t.TempDir())
	update(t, db, `INSERT DATA { <x:a> <x:p> <x:b> }`)
	path := func(start, end string, e keytrail.Edge) []keytrail.Path {
		return []keytrail.Path{{Nodes: []keytrail.Node{{ID: start}, {ID: end}}, Edges: []keytrail.Edge{e}}}
	}
	stated := keytrail.Edge{From: "x:a", Predicate: "x:p", To: "x:b"}
	must(db.SavePaths(t.Context(), "taken", path("x:a", "x:b", stated)))
	for _, c := range []struct {
		name  string
		paths []keytrail.Path
		want  error
	}{
		{"taken", path("x:a", "x:b", stated), keytrail.ErrExists},
		{"a/b", path("x:a", "x:b", stated), keytrail.ErrInvalid},
		{"none", nil, keytrail.ErrInvalid},
		{"empty", []keytrail.Path{{}}, keytrail.ErrInvalid},
		{"astray", path("x:a", "x:a", stated), keytrail.ErrInvalid},
		{"unstated", path("x:b", "x:a", keytrail.Edge{From: "x:b", Predicate: "x:p", To: "x:a"}), keytrail.ErrInvalid},
		{"unknown", path("x:a", "x:z", keytrail.Edge{From: "x:z", Predicate: "x:q", To: "x:a"}), keytrail.ErrInvalid},
	} {
		if _, err := db.SavePaths(t.Context(), c.name, c.paths); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, err, c.want)
		}
	}
	if all := must(db.Folders(t.Context())); len(all) != 1 {
		t.Errorf("got %+v", all)
	}
}
