package ingest

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/ingest/batch"
	"github.com/keytrail/keytrail/internal/store"
)

func TestProgressMovesWithinOneFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.nt")
	if err := os.WriteFile(path, []byte(strings.Repeat("<x:"+strings.Repeat("s", 100)+"> <x:p> <x:o> .\n", 70_000)), 0o600); err != nil {
		t.Fatal(err)
	}
	db, err := store.Open(t.Context(), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	into := batch.New(nil)
	defer into.Close()
	var percents []int64
	req := Request{Add: []store.Root{{Path: path}}, Progress: func(done, total, _ int64) { percents = append(percents, 100*done/total) }}
	if _, err := Run(t.Context(), db, req, into); err != nil {
		t.Fatal(err)
	}
	midway := slices.ContainsFunc(percents, func(p int64) bool { return 30 < p && p < 70 })
	if !midway || !slices.IsSorted(percents) || slices.Max(percents) > 100 {
		t.Errorf("got the percentages %v", percents)
	}
}
