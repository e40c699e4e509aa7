-- Format 1. A term is spelled as its id in the API: the bare IRI, _:name, or a literal as N-Triples
-- writes it. Terms are numbered from 1, and a term that is in both NODES and NAMES has one nid.

-- One row. The epoch names this numbering of terms, templates and paths, and each bulk build draws a
-- new one. The last_ columns are the highest ids given out in it.
CREATE TABLE META (
    epoch      INTEGER NOT NULL,
    generation INTEGER NOT NULL,
    last_nid   INTEGER NOT NULL,
    last_tid   INTEGER NOT NULL,
    last_pid   INTEGER NOT NULL
);

-- Subjects and objects.
CREATE TABLE NODES (nid INTEGER PRIMARY KEY, term TEXT NOT NULL);

-- Predicates and the names of graphs.
CREATE TABLE NAMES (nid INTEGER PRIMARY KEY, term TEXT NOT NULL);

-- The template reads #-<author>-#-<name>-#; predicates lists the same by nid, as in [7,12].
CREATE TABLE TEMPLATES (
    tid        INTEGER PRIMARY KEY,
    template   TEXT    NOT NULL,
    predicates TEXT    NOT NULL,
    count      INTEGER NOT NULL
);

-- The length counts nodes, f_nid is the final node and prev_nid the one before it. Clustering by the
-- last edge serves Q1, and finds a path by its content among at most four rows, with no second index.
CREATE TABLE PATHS (
    f_nid    INTEGER NOT NULL,
    prev_nid INTEGER NOT NULL,
    tid      INTEGER NOT NULL,
    pid      INTEGER NOT NULL,
    length   INTEGER NOT NULL,
    PRIMARY KEY (f_nid, prev_nid, tid, pid)
) WITHOUT ROWID;

-- Positions count from 1.
CREATE TABLE PATHNODES (
    pid      INTEGER NOT NULL,
    position INTEGER NOT NULL,
    nid      INTEGER NOT NULL,
    PRIMARY KEY (pid, position)
) WITHOUT ROWID;

-- A quad, once for each source that states it. Graph 0 is the default graph, and source 0 the API.
CREATE TABLE STATEMENTS (
    s   INTEGER NOT NULL,
    p   INTEGER NOT NULL,
    o   INTEGER NOT NULL,
    g   INTEGER NOT NULL,
    sid INTEGER NOT NULL,
    PRIMARY KEY (s, p, o, g, sid)
) WITHOUT ROWID;
CREATE INDEX STATEMENTS_BY_SOURCE ON STATEMENTS (sid);

-- The files under the roots. See the Go type Source for the columns; warnings and prefixes are JSON.
CREATE TABLE SOURCES (
    sid        INTEGER PRIMARY KEY,
    path       TEXT    NOT NULL UNIQUE,
    stamp      TEXT    NOT NULL,
    digest     TEXT    NOT NULL,
    format     TEXT    NOT NULL,
    statements INTEGER NOT NULL,
    error      TEXT    NOT NULL,
    warnings   TEXT    NOT NULL,
    prefixes   TEXT    NOT NULL
);

-- The files and folders that were given to index. See the Go type Root; options is JSON.
CREATE TABLE ROOTS (
    path     TEXT PRIMARY KEY,
    options  TEXT NOT NULL,
    identity TEXT NOT NULL,
    error    TEXT NOT NULL
);

-- Folder nodes and path nodes. They name their members by term, so no renumbering touches them.
CREATE TABLE FOLDERS (
    name       TEXT PRIMARY KEY,
    kind       TEXT    NOT NULL,
    definition TEXT    NOT NULL,
    attributes TEXT    NOT NULL,
    size       INTEGER NOT NULL
);
CREATE TABLE FOLDER_MEMBERS (
    name     TEXT    NOT NULL,
    position INTEGER NOT NULL,
    member   TEXT    NOT NULL,
    PRIMARY KEY (name, position)
) WITHOUT ROWID;

-- The last two tables hold derived data, and may be emptied while the database is closed.

-- The latest generations, for derived files to catch up from. See log.go for the encoding.
CREATE TABLE CHANGES (generation INTEGER PRIMARY KEY, change BLOB NOT NULL);

-- Indexes that are slow to compute, such as the path sequence, cut into parts.
CREATE TABLE DERIVED (
    name TEXT    NOT NULL,
    part INTEGER NOT NULL,
    data BLOB    NOT NULL,
    PRIMARY KEY (name, part)
);
