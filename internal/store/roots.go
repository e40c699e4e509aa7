package store

// A Root is a file or folder that was given to index.
type Root struct {
	Path     string
	Options  ReadOptions
	Identity string // the folder's device, inode and birth, which tell an emptied folder from a bare mount point
	Error    string // why all or a part of it could not be walked
	Host     string // the machine whose path it is, where several share the database
}

// Foreign reports whether the root is that of another host than the given one.
func (r Root) Foreign(host string) bool { return host != "" && r.Host != "" && r.Host != host }

// rootOptions is the column ROOTS.options.
type rootOptions struct {
	ReadOptions
	Host string `json:"host,omitempty"`
}

// ReadOptions say how the files of a root are read.
type ReadOptions struct {
	Strict   bool              `json:"strict,omitempty"`
	SkipBad  bool              `json:"skip_bad,omitempty"`
	Base     string            `json:"base,omitempty"`
	Contexts map[string]string `json:"contexts,omitempty"`
	Tables   TablesMode        `json:"tables,omitempty"`
}

// A TablesMode says whether a root's tables are read. A root from before there was one has none, and is off.
type TablesMode string

// The modes. TablesAuto is never stored: it becomes TablesOn, or TablesSkipped if the root holds RDF.
const (
	TablesAuto    TablesMode = "auto"
	TablesOn      TablesMode = "on"
	TablesOff     TablesMode = "off"
	TablesSkipped TablesMode = "skipped"
)

// Roots returns the roots in order of path.
func (tx *Tx) Roots() (all []Root) {
	var r Root
	var options string
	for range tx.each("SELECT path, options, identity, error FROM ROOTS ORDER BY path", nil, &r.Path, &options, &r.Identity, &r.Error) {
		var o rootOptions
		tx.decode(options, &o)
		r.Options, r.Host = o.ReadOptions, o.Host
		all = append(all, r)
	}
	return all
}

// PutRoot records a root.
func (tx *Tx) PutRoot(r Root) {
	tx.refiled = true
	tx.exec("INSERT INTO ROOTS VALUES ($1, $2, $3, $4) ON CONFLICT (path) DO UPDATE SET options = $2, identity = $3, error = $4",
		r.Path, tx.encode(rootOptions{r.Options, r.Host}), r.Identity, r.Error)
}

// DropRoot forgets a root.
func (tx *Tx) DropRoot(path string) {
	tx.refiled = true
	tx.exec("DELETE FROM ROOTS WHERE path = $1", path)
}
