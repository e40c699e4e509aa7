package store

import (
	"path/filepath"
	"testing"
)

func TestFileURIs(t *testing.T) {
	for path, want := range map[string]string{
		"/data/a b?#%/x": "file:///data/a%20b%3F%23%25/x",
		"C:/data/x":      "file:///C:/data/x",
		"//host/share/x": "file:////host/share/x",
	} {
		if got := fileURI(path); got != want {
			t.Errorf("%s: got %s, want %s", path, got, want)
		}
	}
}

func TestEveryConnectionSyncsFully(t *testing.T) {
	db := connect(filepath.Join(t.TempDir(), FileName), "")
	defer db.Close()
	var full bool
	if err := db.QueryRow("PRAGMA fullfsync").Scan(&full); err != nil || !full {
		t.Errorf("fullfsync is %v: %v", full, err)
	}
}
