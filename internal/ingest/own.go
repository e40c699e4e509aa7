package ingest

import (
	"fmt"
	"strings"

	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/watcher"
)

// isDatabase reports whether a file belongs to a database that this process has open, and so must not be
// opened: see [store.InUse]. Exclusion by path misses a hard link, a file that is named as a root, and a
// second database. A file with the stamp that it had before is spared the question, since digest asks again.
func (s *scanner) isDatabase(f watcher.File) bool {
	return !strings.HasPrefix(s.known[f.Path].Stamp, f.Stamp+"/") && store.InUse(f.Path)
}

func errDatabase(path string) error {
	return fmt.Errorf("%s is a file of the database itself, and cannot be indexed", path)
}
