package store

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
)

// localPartitions is how many partitions a large table has while there are no shards.
const localPartitions = 8

// A partitioned is the definition of a table that each side has.
type partitioned struct {
	name    table
	columns string
	key     string
	by      string // the column whose hash picks the partition
}

func partitionedTables() []partitioned {
	return []partitioned{
		{nodesTable, "nid INTEGER, term TEXT NOT NULL", "nid", "nid"},
		{pathsTable, "f_nid INTEGER, prev_nid INTEGER, tid INTEGER, pid BIGINT, length INTEGER NOT NULL", "f_nid, prev_nid, tid, pid", "tid"},
		{pathNodesTable, "pid BIGINT, position INTEGER, nid INTEGER NOT NULL", "pid, position", "pid"},
		{statementsTable, "s INTEGER, p INTEGER, o INTEGER, g INTEGER, sid INTEGER", "s, p, o, g, sid", "s"},
	}
}

const markColumns = "part INTEGER, serial BIGINT NOT NULL"

// A layout is a pair of sides and the servers that hold their partitions. Its name is drawn at random,
// so a new one can be made beside the old, and several databases can share a shard.
type layout struct {
	placement
	name    string
	servers []*foreignServer
}

func newLayout(servers []*foreignServer) layout {
	name := fmt.Sprintf("keytrail_%08x", rand.Uint32())
	return layout{placement{live: name + "_a", spare: name + "_b", shards: len(servers)}, name, servers}
}

// A script collects SQL statements.
type script struct{ strings.Builder }

func (s *script) add(format string, args ...any) { fmt.Fprintf(s, format+";\n", args...) }

// indexScript indexes a side's tables, where they are not foreign. The index by source has the whole
// key, so a statement is found at once by whichever of the two the planner takes.
func indexScript(side string) string {
	var s script
	for _, t := range partitionedTables() {
		s.add("ALTER TABLE %s.%s ADD PRIMARY KEY (%s)", side, t.name, t.key)
	}
	s.add("CREATE INDEX ON %s.STATEMENTS (sid, s, p, o, g)", side)
	s.add("ALTER TABLE %s.MARKS ADD PRIMARY KEY (part)", side)
	return s.String()
}

// sizeQuery sums the tables of the schemas that match a pattern.
func sizeQuery(pattern string) string {
	return `SELECT coalesce(sum(pg_total_relation_size(c.oid)), 0)::bigint AS bytes
		FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE relkind = 'r' AND nspname ~ '` + pattern + "'"
}

// shardScript makes one shard's partitions, in schemas whose names end in its number.
func (l layout) shardScript(shard int) string {
	var s script
	for _, side := range []string{l.live, l.spare} {
		side += strconv.Itoa(shard)
		s.add("CREATE SCHEMA %s", side)
		for _, t := range partitionedTables() {
			s.add("CREATE TABLE %s.%s (%s)", side, t.name, t.columns)
		}
		s.add("CREATE TABLE %s.MARKS (%s)", side, markColumns)
		s.WriteString(indexScript(side))
	}
	s.add("CREATE VIEW %s%d.SIZE AS %s", l.live, shard, sizeQuery(fmt.Sprintf("^%s_[ab]%d$", l.name, shard)))
	return s.String()
}

// coordinatorScript makes the partitioned tables.
func (l layout) coordinatorScript() string {
	var s script
	for i, server := range l.servers {
		s.add("CREATE SERVER %s_%d FOREIGN DATA WRAPPER postgres_fdw OPTIONS (%s)", l.name, i, spellOptions(server.options))
		s.add("CREATE USER MAPPING FOR CURRENT_USER SERVER %s_%d OPTIONS (%s)", l.name, i, spellOptions(server.mapping))
	}
	for _, side := range []string{l.live, l.spare} {
		s.add("CREATE SCHEMA %s", side)
		parts := cmp.Or(l.shards, localPartitions)
		for _, t := range partitionedTables() {
			s.add("CREATE TABLE %s.%s (%s) PARTITION BY HASH (%s)", side, t.name, t.columns, t.by)
			for i := range parts {
				l.partition(&s, side, t.name, i, fmt.Sprintf("WITH (MODULUS %d, REMAINDER %d)", parts, i))
			}
		}
		s.add("CREATE TABLE %s.MARKS (%s) PARTITION BY LIST (part)", side, markColumns)
		for i := range l.marks() {
			l.partition(&s, side, "MARKS", i, fmt.Sprintf("IN (%d)", i))
		}
		if l.shards == 0 {
			s.WriteString(indexScript(side))
		}
	}
	return s.String()
}

func (l layout) partition(s *script, side string, t table, i int, values string) {
	definition := fmt.Sprintf("TABLE %s.%s_%d PARTITION OF %[1]s.%[2]s FOR VALUES %[4]s", side, t, i, values)
	if l.shards == 0 {
		s.add("CREATE %s", definition)
	} else {
		s.add("CREATE FOREIGN %s %s", definition, l.remote(side, t, i))
	}
}

func (l layout) remote(side string, t table, shard int) string {
	return fmt.Sprintf("SERVER %s_%d OPTIONS (schema_name '%s%[2]d', table_name '%[4]s')", l.name, shard, side, strings.ToLower(string(t)))
}

// viewsScript gives users the live tables under their plain names, and makes the view SIZE.
func (l layout) viewsScript() string {
	var s script
	for _, t := range largeTables() {
		side := func(name string) string {
			return fmt.Sprintf("SELECT * FROM %s.%s WHERE (SELECT live FROM keytrail.PLACEMENT) = '%[1]s'", name, t)
		}
		s.add("CREATE OR REPLACE VIEW keytrail.%s AS %s UNION ALL %s", t, side(l.live), side(l.spare))
	}
	sizes := sizeQuery("^(keytrail|" + l.name + "_[ab])$")
	for i := range l.shards {
		s.add("CREATE FOREIGN TABLE %s.SIZE_%d (bytes BIGINT) %s", l.live, i, l.remote(l.live, "SIZE", i))
		sizes += fmt.Sprintf(" UNION ALL SELECT bytes FROM %s.SIZE_%d", l.live, i)
	}
	s.add("CREATE OR REPLACE VIEW keytrail.SIZE AS SELECT sum(bytes)::bigint AS bytes FROM (%s) sizes", sizes)
	return s.String()
}
