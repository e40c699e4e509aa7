package ingest

import (
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/keytrail/keytrail/internal/store"
)

// A stand-in is a folder that has taken the place of a root and holds no data: the mount point of a disk
// that is away, or a folder that a script has made anew and is yet to fill. What the root stated is kept.
// A root whose files were all deleted looks the same, but for its identity.

// identity returns what tells a folder from others at the same path, and "" for what is no folder.
// Unless it is unique, a later folder may have the same.
func identity(path string) (id string, unique bool) {
	info, err := os.Stat(path)
	if err != nil || !info.IsDir() {
		return "", true
	}
	return identify(path, info)
}

// replacedRoots returns those roots above the paths that are no longer the folder that they were. They
// must be walked whole, since one file does not tell whether the new folder is a stand-in.
func replacedRoots(roots map[string]store.Root, paths map[string]bool) (replaced []string) {
	above := map[string]bool{}
	for path := range paths {
		if root, ok := nearest(roots, path); ok && root != path {
			above[root] = true
		}
	}
	for root := range above {
		if id, _ := identity(root); id != "" && id != roots[root].Identity {
			replaced = append(replaced, root)
		}
	}
	return replaced
}

// keepStandIns looks at the roots that were walked whole, once their files are read. It keeps the sources
// of each stand-in, and records the identity of the others.
func (s *scanner) keepStandIns() {
	holdsData, losesData := map[string]bool{}, map[string]bool{}
	for path, source := range s.known {
		if source.Format == "" {
			continue
		}
		root, _ := nearest(s.roots, path)
		if _, found := s.found[path]; found {
			holdsData[root] = true
		} else {
			losesData[root] = true
		}
	}
	for _, path := range slices.Sorted(maps.Keys(s.walked)) {
		root, before := s.roots[path], s.stored[path]
		id, unique := identity(path)
		same := unique && (id == "" || id == before.Identity)
		intended := !s.Unattended && slices.ContainsFunc(s.Add, func(r store.Root) bool { return r.Path == path })
		if !same && !intended && losesData[path] && !holdsData[path] && !s.kept[path] {
			err := fmt.Errorf("%s holds no data and seems to be another folder than before, as when its disk is unmounted; "+
				"what it stated is kept until you index or forget it", path)
			if s.Retry || err.Error() != before.Error {
				s.report.Errors = append(s.report.Errors, err)
			}
			s.kept[path], root.Error, id = true, err.Error(), ""
		}
		if root.Identity = id; id == "" {
			root.Identity = before.Identity
		}
		s.roots[path] = root
	}
}
