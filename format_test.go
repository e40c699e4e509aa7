package keytrail_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail"
)

// TestFormat1OpensWhole reads a database that the first release wrote: two files and a broken one, a
// delete and two inserts through the API, and a folder of each kind.
func TestFormat1OpensWhole(t *testing.T) {
	dir, ctx := t.TempDir(), t.Context()
	writeFile(t, filepath.Join(dir, "index.sqlite"), string(must(os.ReadFile("testdata/format1/index.sqlite"))))
	db := openAt(t, dir)
	want := func(what string, got any, want string) {
		t.Helper()
		if fmt.Sprint(got) != want {
			t.Errorf("%s: got %v, want %s", what, got, want)
		}
	}

	var text strings.Builder
	if err := db.Export(ctx, &text, keytrail.ExportOptions{}); err != nil {
		t.Fatal(err)
	}
	stored := string(must(os.ReadFile("testdata/format1/statements.nq")))
	want("statements", slices.Sorted(strings.Lines(text.String())), fmt.Sprint(slices.Sorted(strings.Lines(stored))))
	want("generation", must(db.Stats(ctx)).Generation, "2")
	want("search", must(db.Search(ctx, keytrail.SearchRequest{Query: "odegard"})).Answers[0].Root, ex+"ann")

	sources := must(db.Sources(ctx))
	var files []string
	for _, f := range sources.Files {
		files = append(files, fmt.Sprintf("%s %s %d %t", filepath.Base(f.Path), f.Format, f.Statements, f.Error != ""))
	}
	want("files", files, "[broken.nt  0 true more.trig TriG 3 false people.ttl Turtle 8 false]")
	want("statements of the API", sources.API, "2")
	want("prefix", must(db.Prefixes(ctx))[""], ex)

	// Only what the API stated outlives the root, and the folders do.
	must(db.Forget(ctx, sources.Roots[0].Path))
	wantContents(t, db, "dee knows ann, dee name 'Dee' h")
	knowers := must(db.Folder(ctx, "Knowers"))
	var members []string
	for _, m := range knowers.Members {
		members = append(members, strings.TrimPrefix(m.ID, ex))
	}
	want("members", members, "[ann bo cy dee]")
	want("attributes", knowers.Attributes, "map[description:they know someone]")
	want("folders", must(db.Folder(ctx, "Both")).Folders, "[Knowers Chain]")
	want("paths", strings.ReplaceAll(fmt.Sprint(must(db.Folder(ctx, "Chain")).Paths), ex, ""), "[<dee> <knows> <ann> <knows> <bo> <knows> <cy>]")
	want("members after a refresh", must(db.RefreshFolder(ctx, "Knowers")).Size, "1")
}
