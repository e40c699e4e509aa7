package watcher

import (
	"errors"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// A File is a regular file as a walk found it.
type File struct {
	Path  string
	Size  int64
	Stamp string // differs whenever the content may; comparable across restarts
}

// Walk yields the files of root, a file or a folder, that lie at or below the path under, sorted by
// path. An empty under means all of root.
//
// It yields regular files only, and follows links unless they lead back to a folder on the way.
// A folder is walked under its own path, and under the first four that reach it through links.
// Below the root it skips hidden names, editors' temporary files and the excluded files and folders.
//
// What cannot be read yields an error with a File that holds only its Path, and the walk goes on:
// the caller should keep what it knew at and below that path. A missing root is such an error,
// since its disk may only be unmounted. Anything missing below the root has simply gone.
func Walk(root, under string, exclude []string) iter.Seq2[File, error] {
	return func(yield func(File, error) bool) {
		for e := range entries(root, under, exclude) {
			switch {
			case e.err != nil:
				if !yield(File{Path: e.path}, e.err) {
					return
				}
			case e.info != nil && e.info.Mode().IsRegular():
				if !yield(File{Path: e.path, Size: e.info.Size(), Stamp: stamp(e.info)}, nil) {
					return
				}
			}
		}
	}
}

// An entry is a name in a folder, or a root.
type entry struct {
	path   string      // as the user sees it
	real   string      // with every link resolved
	link   bool        // the name itself is a link
	alias  bool        // it or a folder on the way from the root is
	info   fs.FileInfo // of what it leads to; nil if that is missing, skipped or in error
	err    error
	parent *entry
}

func (e *entry) isFolder() bool { return e.info != nil && e.info.IsDir() }

// entries yields what lies at and below under, and any error on the way to it. A folder comes
// before it is listed, so that a watch placed on it then misses nothing.
func entries(root, under string, exclude []string) iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		root, under := filepath.Clean(root), under
		if under == "" || within(root, filepath.Clean(under)) {
			under = root
		}
		if under = filepath.Clean(under); !within(under, root) {
			return
		}
		top := rootEntry(root)
		w := walker{exclude: realExcludes(exclude, top.real), aliases: map[string]int{}, yield: yield}
		if e := w.descend(top, under); e != nil {
			w.visit(e)
		}
	}
}

func rootEntry(root string) *entry {
	e := &entry{path: root}
	if e.real, e.err = realPath(root); e.err == nil {
		e.info, e.err = os.Stat(root)
	}
	if e.err == nil && !e.info.IsDir() && !e.info.Mode().IsRegular() {
		e.info, e.err = nil, &fs.PathError{Op: "read", Path: root, Err: errors.New("not a regular file or a folder")}
	}
	return e
}

// realExcludes resolves the excluded folders. One that holds the root yields to it.
func realExcludes(exclude []string, realRoot string) []string {
	var folders []string
	for _, path := range exclude {
		if folder, err := realPath(path); err == nil && !within(realRoot, folder) {
			folders = append(folders, folder)
		}
	}
	return folders
}

// maxAliases bounds the paths through links under which one folder is walked. Without it, a row of
// folders that each hold two links to the next would double the work at every step.
const maxAliases = 4

type walker struct {
	exclude []string       // real paths
	aliases map[string]int // by real path, how often a folder was reached through a link
	yield   func(*entry) bool
}

// descend goes from e down to path by the steps of a whole walk, so that both skip the same things.
func (w *walker) descend(e *entry, path string) *entry {
	rest, err := filepath.Rel(e.path, path)
	if err != nil || rest == "." {
		return e
	}
	for name := range strings.SplitSeq(rest, string(filepath.Separator)) {
		if e.err != nil {
			break
		}
		if !e.isFolder() || ignored(name) {
			return nil
		}
		e = w.child(e, name)
	}
	return e
}

func (w *walker) visit(e *entry) bool {
	if e.alias && e.isFolder() {
		if w.aliases[e.real]++; w.aliases[e.real] > maxAliases {
			e.info = nil
		}
	}
	if !w.yield(e) {
		return false
	}
	if !e.isFolder() {
		return true
	}
	children, err := w.list(e)
	if err != nil && (e.parent == nil || !missing(err)) {
		return w.yield(&entry{path: e.path, err: err})
	}
	for _, child := range children {
		if !w.visit(child) {
			return false
		}
	}
	return true
}

func (w *walker) list(folder *entry) ([]*entry, error) {
	names, err := os.ReadDir(folder.path)
	if err != nil {
		return nil, err
	}
	var children []*entry
	for _, name := range names {
		if !ignored(name.Name()) {
			children = append(children, w.child(folder, name.Name()))
		}
	}
	slices.SortFunc(children, func(a, b *entry) int { return strings.Compare(a.sortKey(), b.sortKey()) })
	return children, nil
}

// sortKey puts a folder where the paths of its files belong: "a.ttl" comes before "a/b.ttl".
func (e *entry) sortKey() string {
	if e.isFolder() {
		return e.path + string(filepath.Separator)
	}
	return e.path
}

func (w *walker) child(parent *entry, name string) *entry {
	e := &entry{path: filepath.Join(parent.path, name), real: filepath.Join(parent.real, name), parent: parent}
	info, err := os.Lstat(e.path)
	if e.link = err == nil && info.Mode()&fs.ModeSymlink != 0; e.link {
		if info, err = os.Stat(e.path); err == nil {
			e.real, err = filepath.EvalSymlinks(e.real)
		}
	}
	e.alias = e.link || parent.alias
	switch {
	case missing(err):
	case err != nil:
		e.err = err
	case !w.excluded(e) && !e.loops():
		e.info = info
	}
	return e
}

func (w *walker) excluded(e *entry) bool {
	return slices.ContainsFunc(w.exclude, func(folder string) bool { return within(e.real, folder) })
}

// loops reports whether e is, or holds, a folder that the walk came through.
func (e *entry) loops() bool {
	for above := e.parent; above != nil; above = above.parent {
		if within(above.real, e.real) {
			return true
		}
	}
	return false
}

// missing reports whether err says that a path leads to nothing.
func missing(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) || errors.Is(err, syscall.ELOOP)
}
