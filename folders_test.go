package keytrail_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"testing"

	"github.com/keytrail/keytrail"
)

func TestFoldersStayUntilRefreshed(t *testing.T) {
	db := openGraph(t, "ann knows bo, bo knows cy")
	update(t, db, `fconstruct Knowers as ?f select ?x { ?f @about 'them' . ?x <knows> ?y }`)
	update(t, db, `fconstruct All (Knowers)`)
	if f := update(t, db, `pconstruct Chain (ann, ?end, knows+)`).Folder; f.Kind != "path" || f.Size != 2 {
		t.Errorf("got %+v", f)
	}
	const members = `All apply (SELECT ?x { ?x knows ?y } ORDER BY ?x)`
	update(t, db, `INSERT DATA { <cy> <knows> <di> }`)
	wantLabels(t, db, members, "ann, bo")
	if f := must(db.RefreshFolder(t.Context(), "Knowers")); f.Size != 3 || f.Attributes["about"] != "them" {
		t.Errorf("got %+v", f)
	}

	copied := filepath.Join(t.TempDir(), "copy")
	if err := db.Backup(t.Context(), copied); err != nil {
		t.Fatal(err)
	}
	db = openAt(t, copied)
	wantLabels(t, db, members, "ann, bo, cy")
	update(t, db, `CLEAR ALL`)
	if f := must(db.Folder(t.Context(), "Chain")); len(f.Members) != 3 || len(f.Paths) != 2 {
		t.Errorf("after its nodes have gone: got %+v", f)
	}
}

func TestSearchWithinATruncatedPathNodeSaysSo(t *testing.T) {
	var spelled string
	for i := range 14 { // each diamond doubles the paths
		spelled += fmt.Sprintf("n%[1]d p left%[1]d, n%[1]d p right%[1]d, left%[1]d p n%[2]d, right%[1]d p n%[2]d,", i, i+1)
	}
	db := openGraph(t, spelled+"n0 name 'harbour'")
	update(t, db, `pconstruct Many (n0, ?end, p+)`)
	update(t, db, `pconstruct Few (n0, ?end, p)`)
	for name, want := range map[string]bool{"Many": true, "Few": false} {
		found := must(db.Search(t.Context(), keytrail.SearchRequest{Query: "harbour", In: name}))
		if len(found.Answers) != 1 || found.Truncated != want {
			t.Errorf("in %s: got %d answers, and truncated is %t", name, len(found.Answers), found.Truncated)
		}
	}
}

func TestFolderRefusalsChangeNothing(t *testing.T) {
	db := openGraph(t, "ann knows bo")
	update(t, db, `fconstruct Inner select ?x { ?x ?p ?y }`)
	update(t, db, `fconstruct Outer (Inner)`)
	_, taken := db.Update(t.Context(), `fconstruct Inner (Outer)`, keytrail.QueryOptions{})
	_, unread := db.Folder(t.Context(), "Missing")
	_, unrefreshed := db.RefreshFolder(t.Context(), "Missing")
	_, unapplied := db.Query(t.Context(), `Missing apply (ASK { ?s ?p ?o })`, keytrail.QueryOptions{})
	for i, test := range []struct{ got, want error }{
		{taken, keytrail.ErrExists}, {unread, keytrail.ErrNotFound}, {unrefreshed, keytrail.ErrNotFound}, {unapplied, keytrail.ErrNotFound},
		{db.DropFolder(t.Context(), "Missing"), keytrail.ErrNotFound}, {db.DropFolder(t.Context(), "Inner"), keytrail.ErrInvalid},
		{db.DropFolder(t.Context(), "Outer"), nil},
	} {
		if !errors.Is(test.got, test.want) {
			t.Errorf("case %d: got %v, want %v", i, test.got, test.want)
		}
	}
	if all := must(db.Folders(t.Context())); len(all) != 1 || all[0].Name != "Inner" || all[0].Kind != "folder" || all[0].Size != 1 {
		t.Errorf("got %+v", all)
	}
}
