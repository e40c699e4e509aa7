-- Format 1 on PostgreSQL. The tables and columns mean what they do in schema.sql. The large tables are
-- made by postgres_layout.go. Text sorts bytewise, and is escaped as postgres_text.go says.
CREATE SCHEMA IF NOT EXISTS keytrail;
SET LOCAL search_path = keytrail;

-- One row. Live and spare name the two schemas that hold the large tables. The serial counts the
-- changes to them that MARKS records, and redo holds the latest of those. See postgres_sides.go.
CREATE TABLE PLACEMENT (
    format INTEGER NOT NULL,
    live   TEXT    NOT NULL,
    spare  TEXT    NOT NULL,
    shards INTEGER NOT NULL,
    serial BIGINT  NOT NULL,
    redo   BYTEA
);

-- Files counts the transactions that changed SOURCES or ROOTS, which need not make a generation.
CREATE TABLE META (
    epoch      BIGINT  NOT NULL,
    generation BIGINT  NOT NULL,
    last_nid   INTEGER NOT NULL,
    last_tid   INTEGER NOT NULL,
    last_pid   BIGINT  NOT NULL,
    files      BIGINT  NOT NULL DEFAULT 0
);

-- Having no key, these two could not otherwise be updated while a publication covers them.
ALTER TABLE PLACEMENT REPLICA IDENTITY FULL;
ALTER TABLE META REPLICA IDENTITY FULL;

CREATE TABLE NAMES (nid INTEGER PRIMARY KEY, term TEXT NOT NULL);

CREATE TABLE TEMPLATES (
    tid        INTEGER PRIMARY KEY,
    template   TEXT    NOT NULL,
    predicates TEXT    NOT NULL,
    count      BIGINT  NOT NULL
);

CREATE TABLE SOURCES (
    sid        INTEGER PRIMARY KEY,
    path       TEXT COLLATE "C" NOT NULL UNIQUE,
    stamp      TEXT    NOT NULL,
    digest     TEXT    NOT NULL,
    format     TEXT    NOT NULL,
    statements BIGINT  NOT NULL,
    error      TEXT    NOT NULL,
    warnings   TEXT    NOT NULL,
    prefixes   TEXT    NOT NULL
);

CREATE TABLE ROOTS (
    path     TEXT COLLATE "C" PRIMARY KEY,
    options  TEXT NOT NULL,
    identity TEXT NOT NULL,
    error    TEXT NOT NULL
);

CREATE TABLE FOLDERS (
    name       TEXT COLLATE "C" PRIMARY KEY,
    kind       TEXT   NOT NULL,
    definition TEXT   NOT NULL,
    attributes TEXT   NOT NULL,
    size       BIGINT NOT NULL
);
CREATE TABLE FOLDER_MEMBERS (
    name     TEXT COLLATE "C" NOT NULL,
    position BIGINT NOT NULL,
    member   TEXT   NOT NULL,
    PRIMARY KEY (name, position)
);

-- The log that all servers follow.
CREATE TABLE CHANGES (
    generation BIGINT PRIMARY KEY,
    change     BYTEA       NOT NULL,
    made       TIMESTAMPTZ NOT NULL DEFAULT clock_timestamp()
);

CREATE TABLE DERIVED (
    name TEXT    NOT NULL,
    part INTEGER NOT NULL,
    data BYTEA   NOT NULL,
    PRIMARY KEY (name, part)
);
