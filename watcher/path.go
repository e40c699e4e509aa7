package watcher

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// temporarySuffixes end the names of editors' backups, unfinished downloads and merge leftovers.
var temporarySuffixes = []string{
	"~", ".swp", ".swo", ".swx", ".tmp", ".temp", ".bak", ".orig", ".rej",
	".part", ".crdownload", ".crswap", "___jb_tmp___", "___jb_old___",
}

// ignored reports whether a name is hidden or temporary.
func ignored(name string) bool {
	return strings.HasPrefix(name, ".") ||
		strings.HasPrefix(name, "~$") ||
		strings.HasPrefix(name, "#") && strings.HasSuffix(name, "#") ||
		slices.ContainsFunc(temporarySuffixes, func(suffix string) bool { return strings.HasSuffix(name, suffix) })
}

// within reports whether path is folder or lies below it. Both are clean.
func within(path, folder string) bool {
	if folder == "." {
		return filepath.IsLocal(path)
	}
	rest, ok := strings.CutPrefix(path, folder)
	return ok && folder != "" && (rest == "" || os.IsPathSeparator(rest[0]) || os.IsPathSeparator(folder[len(folder)-1]))
}

// realPath returns path as an absolute path with no link in it.
func realPath(path string) (string, error) {
	if _, err := os.Stat(path); err != nil {
		return "", err // unlike that of EvalSymlinks, this error names the whole path
	}
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(path)
}

// maxLinks ends the pursuit of links that go round in a circle.
const maxLinks = 40

// hops returns the real paths of the names that decide where an absolute path leads: each link on
// the way, and last the target or else the first name that is no folder.
func hops(path string) []string {
	var found []string
	at, rest := splitTop(path)
	for len(rest) > 0 && len(found) < maxLinks {
		next := filepath.Join(at, rest[0])
		rest = rest[1:]
		if info, err := os.Lstat(next); err == nil && info.IsDir() {
			at = next
			continue
		}
		found = append(found, next)
		target, err := os.Readlink(next)
		if err != nil {
			return found
		}
		top, names := splitTop(target)
		if filepath.IsAbs(target) {
			at = top
		}
		rest = append(names, rest...)
	}
	return append(found, at)
}

// splitTop cuts a path into the top folder of its volume and the names that follow.
func splitTop(path string) (top string, names []string) {
	volume := filepath.VolumeName(path)
	return volume + string(filepath.Separator), strings.Split(filepath.ToSlash(path[len(volume):]), "/")
}
