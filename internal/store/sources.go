package store

import (
	"encoding/json"
	"os"
	"strings"
)

// A SourceID stands for a file, or for the API.
type SourceID uint32

// API is the source of all statements that no file gave. It has no row in SOURCES.
const API SourceID = 0

// A Source is a file under a root. Format, Statements, Warnings and Prefixes tell of the last version
// that could be read, which is the one whose statements are stored.
type Source struct {
	ID         SourceID
	Path       string
	Stamp      string // of the file and the reading options when it was last looked at
	Digest     string // of the bytes and the options when it was last read with success
	Format     string // empty for a file that has never been read as RDF
	Statements int
	Error      string // why the present version cannot be read; with neither this nor a Format, it is not RDF
	Warnings   []Warning
	Prefixes   map[string]string
	Tables     json.RawMessage // the description of a file that was read as tables
}

// A remark is an item of the column SOURCES.warnings: a warning or, last, the description of the file's tables.
type remark struct {
	Warning
	Tables json.RawMessage `json:"tables,omitempty"`
}

func (s *Source) remarks() (all []remark) {
	for _, w := range s.Warnings {
		all = append(all, remark{Warning: w})
	}
	if s.Tables != nil {
		all = append(all, remark{Tables: s.Tables})
	}
	return all
}

func (s *Source) setRemarks(all []remark) {
	s.Warnings, s.Tables = nil, nil
	for _, r := range all {
		if s.Tables = r.Tables; r.Tables == nil {
			s.Warnings = append(s.Warnings, r.Warning)
		}
	}
}

// A Warning counts the flaws of one kind that were forgiven in a file, and shows the first.
type Warning struct {
	Kind  string `json:"kind"`
	Count int    `json:"count"`
	First string `json:"first"`
}

// Sources returns the sources at or below a path, or all of them for "", in order of path.
func (tx *Tx) Sources(under string) (all []Source) {
	query, args := "SELECT sid, path, stamp, digest, format, statements, error, warnings, prefixes FROM SOURCES", []any(nil)
	if under != "" {
		folder := strings.TrimSuffix(under, string(os.PathSeparator))
		query += " WHERE path = $1 OR path > $2 AND path < $3"
		args = []any{under, folder + string(os.PathSeparator), folder + string(os.PathSeparator+1)}
	}
	var s Source
	var warnings, prefixes string
	for range tx.each(query+" ORDER BY path", args,
		id(&s.ID), &s.Path, &s.Stamp, &s.Digest, &s.Format, &s.Statements, &s.Error, &warnings, &prefixes) {
		var remarks []remark
		tx.decode(warnings, &remarks)
		s.setRemarks(remarks)
		s.Prefixes = nil
		tx.decode(prefixes, &s.Prefixes)
		all = append(all, s)
	}
	return all
}

// PutSource records a source by its path, and returns its id. It ignores s.ID.
func (tx *Tx) PutSource(s Source) (sid SourceID) {
	tx.refiled = true
	tx.one(`INSERT INTO SOURCES VALUES ((SELECT coalesce(max(sid), 0) + 1 FROM SOURCES), $1, $2, $3, $4, $5, $6, $7, $8)
		ON CONFLICT (path) DO UPDATE SET stamp = $2, digest = $3, format = $4, statements = $5, error = $6,
			warnings = $7, prefixes = $8
		RETURNING sid`,
		[]any{s.Path, s.Stamp, s.Digest, s.Format, s.Statements, s.Error, tx.encode(s.remarks()), tx.encode(s.Prefixes)},
		id(&sid))
	return sid
}

// DropSource removes the row of a source, if it has one, and returns its id, which the next new source
// may take. Its statements are the caller's to retract.
func (tx *Tx) DropSource(path string) (sid SourceID, found bool) {
	tx.refiled = true
	found = tx.one("DELETE FROM SOURCES WHERE path = $1 RETURNING sid", []any{path}, id(&sid))
	return sid, found
}

// Deleted returns, for each source, how many of the statements that its file gave have since been
// deleted through the API.
func (tx *Tx) Deleted(sources []Source) []int {
	keys, deleted := make([][]any, len(sources)), make([]int, len(sources))
	for i, s := range sources {
		keys[i] = []any{int64(s.ID)}
	}
	var left int
	for i := range tx.eachOf("SELECT count(*) FROM STATEMENTS WHERE sid = $1", keys, &left) {
		deleted[i] = max(sources[i].Statements-left, 0)
	}
	return deleted
}

// CountSources returns how many files have been read as RDF, and one more if the API states anything.
func (tx *Tx) CountSources() (n int) {
	tx.one("SELECT count(*) FROM SOURCES WHERE format <> ''", nil, &n)
	if tx.one("SELECT 1 FROM STATEMENTS WHERE sid = $1 ORDER BY s LIMIT 1", []any{API}, new(int64)) {
		n++
	}
	return n
}

// Prefixes returns the prefixes that the files declare. Where they disagree the most files win, and
// then the lowest namespace.
func (tx *Tx) Prefixes() map[string]string {
	votes := map[[2]string]int{}
	var text string
	var files int
	for range tx.each("SELECT prefixes, count(*) FROM SOURCES GROUP BY prefixes", nil, &text, &files) {
		var declared map[string]string
		tx.decode(text, &declared)
		for prefix, namespace := range declared {
			votes[[2]string{prefix, namespace}] += files
		}
	}
	prefixes := map[string]string{}
	for vote, n := range votes {
		prefix, namespace := vote[0], vote[1]
		best := prefixes[prefix]
		if lead := n - votes[[2]string{prefix, best}]; lead > 0 || lead == 0 && namespace < best {
			prefixes[prefix] = namespace
		}
	}
	return prefixes
}

// Broken returns, in order, the paths of up to limit roots and sources that have an error.
func (tx *Tx) Broken(limit int) (paths []string) {
	var path string
	for range tx.each(`SELECT path FROM ROOTS WHERE error <> '' UNION SELECT path FROM SOURCES WHERE error <> ''
		ORDER BY path LIMIT $1`, []any{limit}, &path) {
		paths = append(paths, path)
	}
	return paths
}
