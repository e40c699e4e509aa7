package keytrail

import (
	"cmp"
	"context"

	"github.com/keytrail/keytrail/internal/store"
)

// maxNamedFiles bounds the lists of files that are only named, of which a root may hold any number.
const maxNamedFiles = 100

// Stats are the sizes of one generation.
type Stats struct {
	Triples    int    `json:"triples"` // distinct ones, in all graphs together
	Nodes      int    `json:"nodes"`
	Paths      int    `json:"paths"`
	PathNodes  int    `json:"path_nodes"`
	Templates  int    `json:"templates"`
	Sources    int    `json:"sources"` // the files, and the API if it states anything
	Generation uint64 `json:"generation"`
	Bytes      int64  `json:"bytes"`   // on disk, derived files included
	WordNet    string `json:"wordnet"` // the folder of the one in use, or "off"
	// Loading tells of the load in hand, if there is one.
	Loading *Progress `json:"loading,omitempty"`
	// Broken has the paths of up to 100 roots and files that cannot be read at present. [DB.Sources] says why.
	Broken []string `json:"broken"`
	// Problems says what else is wrong at present, such as a full disk. [DB.Ready] fails while there are any.
	Problems []string `json:"problems"`
}

// Progress tells how far a load has come.
type Progress struct {
	Stage      string `json:"stage"` // "reading", counted in bytes, and then "indexing", counted in rows
	Done       int64  `json:"done"`
	Total      int64  `json:"total"` // 0 while it is not known
	Statements int64  `json:"statements"`
}

// Stats returns the sizes of the latest generation.
func (db *DB) Stats(ctx context.Context) (*Stats, error) {
	s, err := db.engine.Snapshot()
	if err != nil {
		return nil, err
	}
	defer s.Release()
	stats := &Stats{Triples: s.Graph.TripleCount(), Nodes: s.Graph.NodeCount(), Generation: s.Graph.Version().Generation}
	stats.Templates, stats.Paths, stats.PathNodes = s.Templates.Totals()
	stats.WordNet = cmp.Or(s.WordNet(), "off")
	stats.Problems = []string{}
	for _, problem := range db.engine.Problems() {
		stats.Problems = append(stats.Problems, problem.Error())
	}
	if p := db.engine.Progress(); p != nil {
		stats.Loading = new(Progress(*p))
	}
	if stats.Bytes, stats.Sources, err = db.engine.Holdings(ctx); err != nil {
		return stats, err
	}
	stats.Broken = []string{}
	return stats, db.engine.ViewIfReady(ctx, func(tx *store.Tx) error {
		stats.Broken = orEmpty(tx.Broken(maxNamedFiles))
		return nil
	})
}

// Sources tells where the statements come from.
type Sources struct {
	Roots   []Root   `json:"roots"`
	Files   []Source `json:"sources"`
	NotRDF  int      `json:"not_rdf"`        // other files under the roots
	Skipped []string `json:"skipped"`        // the paths of the first 100 of those
	API     int      `json:"api_statements"` // statements that came through the API
	Polling bool     `json:"polling"`        // whether the system refused watches, so that Watch polls
}

// A Root is a file or folder that was given to [DB.Index]. While it has an Error, its data is kept.
type Root struct {
	Path   string `json:"path"`
	Error  string `json:"error,omitempty"`
	Tables string `json:"tables"` // "on" or "off": see [ReadOptions.Tables]
}

// A Source is a file of RDF or of tables. While it has an Error, the other fields tell of its last good version,
// which is the one that is searched.
type Source struct {
	Path       string    `json:"path"`
	Format     string    `json:"format,omitempty"`
	Statements int       `json:"statements"`
	Error      string    `json:"error,omitempty"`
	Warnings   []Warning `json:"warnings"`
	// Deleted counts those of its Statements that have been deleted through the API.
	Deleted int `json:"deleted_statements,omitempty"`
}

// Sources returns the roots and their files, in order of path.
func (db *DB) Sources(ctx context.Context) (*Sources, error) {
	all := &Sources{Roots: []Root{}, Files: []Source{}, Skipped: []string{}, Polling: db.engine.Watcher.Polling()}
	err := db.engine.Store.View(ctx, func(tx *store.Tx) error {
		for _, root := range tx.Roots() {
			if root.Options.Tables != store.TablesOn { // also where they were skipped, or never decided on
				root.Options.Tables = store.TablesOff
			}
			all.Roots = append(all.Roots, Root{root.Path, root.Error, string(root.Options.Tables)})
		}
		sources := tx.Sources("")
		deleted := tx.Deleted(sources)
		for i, s := range sources {
			if s.Format == "" && s.Error == "" {
				if all.NotRDF++; all.NotRDF <= maxNamedFiles {
					all.Skipped = append(all.Skipped, s.Path)
				}
			} else {
				all.Files = append(all.Files, Source{s.Path, s.Format, s.Statements, s.Error, warningsOf(s.Warnings), deleted[i]})
			}
		}
		all.API = tx.CountAPI()
		return tx.Err()
	})
	return all, err
}
