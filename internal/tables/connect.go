package tables

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/keytrail/keytrail/internal/rdf"
)

// Connect gives the tables of files that belong together their classes and their links. The files are
// in order of path. Of those that are only descriptions, it reads the ones whose values it has not yet
// compared; one that cannot be read any more has no values in common with others.
func Connect(ctx context.Context, files []*File) error {
	c := &connector{ctx: ctx, byName: map[string][]*Table{}}
	assignClasses(files)
	for _, f := range files {
		for _, t := range f.Tables {
			c.tables = append(c.tables, t)
			c.byName[strings.ToLower(t.Name)] = append(c.byName[strings.ToLower(t.Name)], t)
		}
	}
	guesser := newGuesser(c)
	for _, f := range files {
		c.known, f.Overlaps = f.Overlaps, map[uint64]overlap{}
		for _, t := range f.Tables {
			t.Links, t.Unlinked = []Link{}, nil
			for _, reference := range t.Declared {
				c.declare(t, reference)
			}
		}
		for _, t := range f.Tables {
			if !t.Closed {
				guesser.guess(t)
			}
			slices.SortStableFunc(t.Links, func(a, b Link) int {
				return slices.Index(t.Columns, t.Column(a.Columns[0])) - slices.Index(t.Columns, t.Column(b.Columns[0]))
			})
		}
		f.sign()
	}
	return ctx.Err()
}

// assignClasses calls a file's only table by the file's name, and without the extension unless that
// would make it one with another.
func assignClasses(files []*File) {
	uses := map[string]int{}
	for _, f := range files {
		if !f.Several && len(f.Tables) > 0 {
			uses[f.Base+f.Tables[0].Name]++
		}
	}
	for _, f := range files {
		base := f.Base
		if f.Several || len(f.Tables) > 0 && uses[base+f.Tables[0].Name] > 1 {
			base += escape(filepath.Base(f.Path)) + "/"
		}
		for _, t := range f.Tables {
			t.Class = rdf.Term(base + escape(t.Name))
		}
	}
}

type connector struct {
	ctx    context.Context
	tables []*Table
	byName map[string][]*Table // in lower case
	known  map[uint64]overlap  // what the file in hand had learnt before
}

// distance says how far apart two tables lie: in one file, in one folder, or elsewhere.
func distance(a, b *Table) int {
	switch {
	case a.file == b.file:
		return 0
	case filepath.Dir(a.file.Path) == filepath.Dir(b.file.Path):
		return 1
	}
	return 2
}

// try returns what a link's values find, and keeps that for the next time.
func (c *connector) try(t *Table, link Link, hasty bool) overlap {
	f := newFollowing(t, link)
	key := f.digest()
	if hasty {
		key++
	}
	o, known := c.known[key]
	if !known {
		if c.ctx.Err() != nil || errors.Join(t.file.load(c.ctx), link.target.file.load(c.ctx)) != nil {
			return overlap{Dangling: f.from[0].Values}
		}
		o = f.overlap(link.To, hasty)
	}
	t.file.Overlaps[key] = o
	return o
}

func (c *connector) declare(t *Table, r Reference) {
	var target *Table
	for _, other := range c.byName[strings.ToLower(r.Table)] {
		if (target == nil || distance(t, other) < distance(t, target)) && (t.file.Format != formatSQLite || other.file == t.file) {
			target = other
		}
	}
	link := Link{Reference: Reference{Columns: t.resolve(r.Columns)}, Declared: true, target: target}
	if target != nil {
		if link.Table, link.Class, link.To = target.Name, target.Class, target.Key; len(r.To) > 0 {
			link.To = target.resolve(r.To)
		}
	}
	switch {
	case len(link.To) == 0 || len(link.To) != len(link.Columns) || target.repeats(link.To) || len(link.To) > 1 && t.repeats(link.Columns):
		t.Unlinked = append(t.Unlinked, Warning{Count: 1, Example: fmt.Sprintf("%q to %q of %q", r.Columns, r.To, r.Table),
			Kind: fmt.Sprintf("a foreign key of %q names a table or column that is not there, and is left out", t.Name)})
	case !slices.ContainsFunc(t.Links, func(l Link) bool {
		return l.target == target && slices.Equal(l.Columns, link.Columns) && slices.Equal(l.To, link.To)
	}):
		link.Dangling = c.try(t, link, false).Dangling
		t.Links = append(t.Links, link)
	}
}

// resolve returns the names of columns as the table spells them, or nil if it lacks one.
func (t *Table) resolve(names []string) (resolved []string) {
	for _, name := range names {
		c := t.Column(name)
		if at := slices.IndexFunc(t.Columns, func(c *Column) bool { return strings.EqualFold(c.Name, strings.TrimSpace(name)) }); c == nil && at >= 0 {
			c = t.Columns[at]
		}
		if c == nil {
			return nil
		}
		resolved = append(resolved, c.Name)
	}
	return resolved
}

// repeats reports whether one of some columns may have several cells in a row.
func (t *Table) repeats(names []string) bool {
	return slices.ContainsFunc(t.columns(names), func(c *Column) bool { return c.Repeated })
}

func (f *File) sign() {
	f.Signature = f.Digest
	for _, t := range f.Tables {
		links, _ := json.Marshal(t.Links) // which holds nothing that JSON cannot
		f.Signature = rdf.Mix(rdf.Mix(f.Signature, xxhash.Sum64(links)), xxhash.Sum64String(string(t.Class)))
		for _, link := range t.Links {
			if !link.spelt() {
				f.Signature = rdf.Mix(f.Signature, newFollowing(t, link).digest())
			}
		}
	}
}
