package store

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

// Shard moves the large tables' partitions to the PostgreSQL databases at the given URLs, or back to
// the coordinator if there are none. Writers wait meanwhile, and readers go on. After a failure the
// partitions are where they were.
func (s *Store) Shard(ctx context.Context, urls []string) error {
	pg, ok := s.backend.(*postgres)
	if !ok {
		return errors.New("only a PostgreSQL database has shards; copy this one there first")
	}
	var servers []*foreignServer
	for i, url := range urls {
		server, err := newForeignServer(url)
		if err != nil {
			return fmt.Errorf("shard %d: %w", i+1, err)
		}
		servers = append(servers, server)
	}
	if err := pg.with(ctx, (*pgSession).checkOwner); err != nil {
		return s.blame(err)
	}
	l := newLayout(servers)
	for i, server := range servers {
		if err := server.prepare(ctx, l.shardScript(i)); err != nil {
			return fmt.Errorf("shard %s: %w", nameOf(server.config), err)
		}
	}
	return s.blame(pg.with(ctx, func(s *pgSession) error { return s.move(l) }))
}

// checkOwner refuses another role, such as a superuser, whose new tables the servers could not use.
func (s *pgSession) checkOwner() error {
	var owner, role string
	err := s.one("SELECT tableowner, current_user FROM pg_tables WHERE schemaname = 'keytrail' AND tablename = 'placement'", nil, &owner, &role)
	if err == nil && owner != role {
		err = fmt.Errorf("its tables belong to the role %q; connect as that one to move them", owner)
	}
	return err
}

// move copies the live side into a new layout. As with a bulk load, the shards commit first, and what
// they hold counts from the coordinator's commit on.
func (s *pgSession) move(to layout) error {
	if err := s.lock(writerLock); err != nil {
		return err
	}
	if err := s.beginWhole(beginWriting); err != nil {
		return err
	}
	from := s.placement
	to.serial = from.serial + 1
	var move script
	if to.shards > 0 {
		move.add("CREATE EXTENSION IF NOT EXISTS postgres_fdw SCHEMA keytrail")
	}
	move.WriteString(to.coordinatorScript())
	for _, t := range partitionedTables() {
		move.add("INSERT INTO %s.%s SELECT * FROM %s.%[2]s ORDER BY %[4]s", to.live, t.name, from.live, t.key)
	}
	if err := s.script(move.String() + to.markScript() + to.viewsScript() + "COMMIT"); err != nil {
		return err
	}
	if err := s.script(dropScript(from)); err != nil {
		return fmt.Errorf("the partitions have moved, but the schemas %s and %s are left over: %w", from.live, from.spare, err)
	}
	return nil
}

// dropScript removes a layout, once its readers have finished. On its shards, empty tables remain.
func dropScript(p placement) string {
	var s script
	s.WriteString(truncateScript(p.live) + truncateScript(p.spare))
	s.add("DROP SCHEMA %s, %s CASCADE", p.live, p.spare)
	for i := range p.shards {
		s.add("DROP SERVER %s_%d CASCADE", p.live[:strings.LastIndex(p.live, "_")], i)
	}
	return s.String()
}
