package tables

import (
	"cmp"
	"iter"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A link is guessed from names and values together. The names propose a few targets for a column, each
// with some evidence, and the weaker that is, the more of the column's values the target must hold.

// Evidence is what the names say for a link, weakest first.
type evidence int

const (
	unnamed   evidence = iota // nothing: the values must be such that they cannot agree by chance
	hinted                    // shipVia to shippers, reportsTo to its own table
	mentioned                 // home_team_id to teams
	sameKey                   // branch_id to the table whose key is called so
	named                     // customer or customerID to customers
)

const (
	maxCandidates = 8  // that are tried for a column for the sake of their names
	maxListed     = 64 // targets under one heading
	maxOthers     = 24 // the columns of a table, and the places of a list, that targets may have which are no key
	maxUnnamed    = 64 // the most tables among which links are sought by values alone
)

var (
	// measures are the words of columns that count or weigh what they mention, and do not point at it.
	measures = setOf("count cnt total sum avg average mean min max qty quantity amount price cost size age year month day " +
		"rank ranking score rating rate percent pct weight height length duration of per level salary fee")
	// ownKind are the words for another row of the same table.
	ownKind = setOf("parent manager mgr report boss supervisor superior mentor previous prev next predecessor successor " +
		"spouse father mother reply referrer referred duplicate sequel prerequisite prereq super")
	// roles are the words for what a person is to a row, and persons those for tables of such.
	roles = setOf("by manager mgr owner author assignee assigned reporter creator rep representative agent supervisor lead head " +
		"sender recipient receiver buyer seller approver reviewer teacher instructor advisor captain coach director follower followee friend")
	persons = setOf("user person employee emp staff member account faculty professor teacher player contact")
	// particles may follow the word that names the target.
	particles = setOf("via by to from in at a b")
)

// A target is a column that a link could lead to.
type target struct {
	table  *Table
	words  []string // of the table
	column *Column
	name   name
	isKey  bool
}

type guesser struct {
	*connector
	keys []*target
	own  map[*Table][]*target
	// listed has each target under the words of its table and its column and under their first letters, in
	// its file, in its folder and anywhere. The lists are bounded, so that the work is in step with the columns.
	listed map[heading][]*target
}

type heading struct{ place, word string }

// ofPersons lists the tables of people. It is no word.
const ofPersons = " "

// headings yields the lists that concern some words of a table, the nearest first.
func headings(t *Table, words []string) iter.Seq[heading] {
	return func(yield func(heading) bool) {
		for _, place := range [...]string{t.file.Path, filepath.Dir(t.file.Path), ""} {
			for _, word := range words {
				if !yield(heading{place, word}) || !yield(heading{place, word[:1]}) {
					return
				}
			}
		}
	}
}

func newGuesser(c *connector) *guesser {
	g := &guesser{connector: c, own: map[*Table][]*target{}, listed: map[heading][]*target{}}
	for _, t := range c.tables {
		words := t.words()
		t.shape, t.isNamed = 0, t.nameColumn() != nil
		for _, column := range t.Columns {
			t.shape = rdf.Mix(t.shape, hashOf([]string{column.Name}))
		}
		for place, column := range t.Columns {
			to := &target{t, words, column, columnName(column.Name), len(t.Key) == 1 && t.Key[0] == column.Name}
			if len(words) == 0 || !to.isKey && (place >= maxOthers || !column.Unique || column.Values == 0 || !to.name.isID && column.Datatype != rdf.XSDString) {
				continue
			}
			if to.isKey {
				g.keys = append(g.keys, to)
			}
			under := slices.Concat(words, to.name.stem)
			if persons[words[len(words)-1]] {
				under = append(under, ofPersons)
			}
			for h := range headings(t, under) {
				if listed := g.listed[h]; len(listed) == 0 || listed[len(listed)-1] != to && (len(listed) < maxOthers || to.isKey && len(listed) < maxListed) {
					g.listed[h] = append(listed, to)
				}
			}
			g.own[t] = append(g.own[t], to)
		}
	}
	return g
}

// A source is a column that could be a link.
type source struct {
	target
	// declares says that its file declares links, and so would have declared any that is not plain to see.
	declares bool
}

type candidate struct {
	*target
	evidence evidence
	overlap  overlap
}

func (g *guesser) guess(t *Table) {
	declares := t.file.Format == formatSQLite && slices.ContainsFunc(t.file.Tables, func(t *Table) bool { return len(t.Declared) > 0 })
	words := t.words()
	var byName []Link
	for _, c := range t.Columns {
		if c.Values == 0 || c.Datatype == rdf.XSDBoolean || c.Datatype == rdf.XSDDouble || g.ctx.Err() != nil ||
			slices.ContainsFunc(t.Links, func(l Link) bool { return slices.Contains(l.Columns, c.Name) }) {
			continue
		}
		from := source{target{t, words, c, columnName(c.Name), len(t.Key) == 1 && t.Key[0] == c.Name}, declares}
		best, found := g.best(from, g.named(from))
		if !found && !declares && len(g.tables) <= maxUnnamed {
			best, found = g.best(from, g.unnamed(from))
		}
		if found && best.isKey {
			t.Links = append(t.Links, from.linkTo(best))
		} else if found {
			byName = append(byName, from.linkTo(best))
		}
	}
	// customer_name only repeats what customer_id says.
	for _, link := range byName {
		if !slices.ContainsFunc(t.Links, func(l Link) bool { return l.target == link.target && l.target != t && l.To[0] != link.To[0] }) {
			t.Links = append(t.Links, link)
		}
	}
}

func (s source) linkTo(c candidate) Link {
	return Link{
		Reference: Reference{[]string{s.column.Name}, c.table.Name, []string{c.column.Name}},
		Class:     c.table.Class, Dangling: c.overlap.Dangling, target: c.table,
	}
}

// named returns the targets that a column's name speaks for, the likeliest first.
func (g *guesser) named(from source) (candidates []candidate) {
	seen := map[*target]bool{}
	consider := func(targets []*target) {
		for _, to := range targets {
			if seen[to] || !from.mayLeadTo(to) {
				continue
			}
			seen[to] = true
			if e := from.evidenceFor(to); e > hinted || e == hinted && !from.declares {
				candidates = append(candidates, candidate{target: to, evidence: e})
			}
		}
	}
	words := from.name.stem
	if ownKind.holdsAny(words) {
		consider(g.own[from.table])
	}
	if roles.holdsAny(words) {
		words = append(slices.Clip(words), ofPersons)
	}
	for h := range headings(from.table, words) {
		consider(g.listed[h])
	}
	slices.SortStableFunc(candidates, from.compare)
	return candidates[:min(len(candidates), maxCandidates)]
}

func (g *guesser) unnamed(from source) (candidates []candidate) {
	if from.isKey && (from.name.isID || from.column.Datatype != rdf.XSDString) || from.column.Values < 2 {
		return nil
	}
	for _, to := range g.keys {
		text := from.column.Datatype == rdf.XSDString && to.column.Datatype == rdf.XSDString
		serial := from.column.Datatype == rdf.XSDInteger && to.column.Datatype == rdf.XSDInteger && to.name.isID &&
			!measures.holdsAny(from.name.words) && from.column.Least >= to.column.Least && from.column.Most <= to.column.Most && to.column.Least >= 100
		if (text || serial) && from.mayLeadTo(to) && (to.table != from.table || !from.column.Unique) && (!from.isKey || outranks(to, &from.target)) {
			candidates = append(candidates, candidate{target: to})
		}
	}
	return candidates
}

func (s source) mayLeadTo(to *target) bool {
	isDate := func(c *Column) bool { return c.Datatype == rdf.XSDDate || c.Datatype == rdf.XSDDateTime }
	return to.column != s.column && (to.table.file == s.table.file || !s.declares) &&
		(isDate(s.column) == isDate(to.column)) && (s.column.Datatype != rdf.XSDDecimal || to.column.Datatype == rdf.XSDDecimal)
}

// outranks says which way a link runs between two tables that have the same key: to the one that the
// key is named after, or else to the one with more to say.
func outranks(a, b *target) bool {
	if a.table.Name == b.table.Name || a.table.shape == b.table.shape {
		return false // two parts of one table
	}
	return cmp.Or(
		compareBools(owns(a.words, a.name), owns(b.words, b.name)),
		cmp.Compare(a.table.Rows, b.table.Rows),
		compareBools(a.table.isNamed, b.table.isNamed),
		cmp.Compare(len(a.table.Columns), len(b.table.Columns)),
		cmp.Compare(b.table.Name, a.table.Name),
	) > 0
}

func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

func (s source) evidenceFor(to *target) evidence {
	stem, table, key := joined(s.name.stem), joined(to.words), joined(to.name.stem)
	switch {
	case len(s.name.stem) == 0: // a bare id, which counts from 1 like any other
		return unnamed
	case s.isKey && to.table == s.table, s.isKey && owns(s.words, s.name) && stem == joined(s.words):
		return unnamed
	case to.table != s.table && to.table.shape == s.table.shape && slices.Equal(to.words, s.words): // two parts of one table
		return unnamed
	case !to.isKey:
		return s.evidenceForOther(to)
	case stem == table && to.table != s.table:
		return named
	case joined(s.name.words) == table+joined(to.name.words): // country_name
		return named
	case to.table != s.table && stem == key && (s.name.isID && to.name.isID || s.column.Datatype == rdf.XSDString && stem != "name"):
		if s.isKey && !outranks(to, &s.target) {
			return unnamed
		}
		return sameKey
	case measures.holdsAny(s.name.words) && !s.name.isID:
		return unnamed
	case s.isKey && owns(s.words, s.name) && stem != table: // driver_id in school_driver is the key of driver too
		return unnamed
	}
	words := s.name.stem
	for len(words) > 1 && (particles[words[len(words)-1]] || isNumeral(words[len(words)-1])) {
		words = words[:len(words)-1]
	}
	last, head := words[len(words)-1], to.words[len(to.words)-1]
	pointer := s.name.isID || len(words) < len(s.name.stem)
	switch {
	case endsWith(words, table), to.name.isID && key != "" && endsWith(words, key) && to.table != s.table && s.name.isID:
		return mentioned
	case to.table == s.table:
		if ownKind.holdsAny(words) || s.name.isID && len(words) > 1 && len(to.name.stem) > 0 && last == to.name.stem[len(to.name.stem)-1] {
			return hinted
		}
	case len(words) == 1 && (last == head || s.name.isID && slices.Contains(to.words, last)):
		return mentioned
	case s.name.isID && last == head, pointer && (len(last) > 2 || s.name.isID && len(words) == 1) && abbreviates(last, head):
		return hinted
	case stem == key && !s.isKey && to.column == to.table.Columns[0] && stem != "name":
		return hinted
	case len(last) > 2 && len(words) == 1 && to.name.isID && (last == key || s.column.Datatype == rdf.XSDString && abbreviates(last, head)):
		return hinted
	case pointer && len(head) > 2 && len(to.words) == 1 && strings.HasPrefix(last, head): // department_id to dept
		return hinted
	case persons[head] && (roles[last] || s.name.stem[len(s.name.stem)-1] == "by" || words[0] == "assigned"):
		return hinted
	}
	return unnamed
}

// evidenceForOther weighs a target that is unique, but not its table's key.
func (s source) evidenceForOther(to *target) evidence {
	all, table, column := joined(s.name.words), joined(to.words), joined(to.name.words)
	switch {
	case s.isKey && to.table.Rows < s.table.Rows:
	case to.table == s.table:
		if s.column.Datatype == rdf.XSDString && ownKind.holdsAny(s.name.stem) {
			return hinted
		}
	case all == table+column, all == column && owns(to.words, to.name) && len(to.name.stem) > 0:
		return named
	case s.column.Datatype != rdf.XSDString:
	case joined(s.name.stem) == table, all == column && strings.HasPrefix(all, table):
		return mentioned
	case endsWith(s.name.stem, table), persons[to.words[len(to.words)-1]] && roles.holdsAny(s.name.stem):
		return hinted
	}
	return unnamed
}

// endsWith reports whether the last few words are the text.
func endsWith(words []string, text string) bool {
	for _, word := range slices.Backward(words) {
		rest, ok := strings.CutSuffix(text, word)
		if text = rest; !ok || rest == "" {
			return ok
		}
	}
	return false
}

// compare puts the better of two candidates first.
func (s source) compare(a, b candidate) int {
	return cmp.Or(
		cmp.Compare(b.evidence, a.evidence),
		cmp.Compare(distance(s.table, a.table), distance(s.table, b.table)),
		cmp.Compare(b.overlap.Found, a.overlap.Found),
		compareBools(b.table == s.table, a.table == s.table),
		compareBools(b.isKey, a.isKey),
		compareBools(owns(b.words, b.name), owns(a.words, a.name)),
		compareBools(outranks(b.target, a.target), outranks(a.target, b.target)),
	)
}

// best tries the candidates, and returns the best that the values bear out.
func (g *guesser) best(from source, candidates []candidate) (best candidate, found bool) {
	for _, c := range candidates {
		if found && c.evidence < best.evidence {
			break
		}
		c.overlap = g.try(from.table, from.linkTo(c), c.evidence == unnamed)
		if from.bearsOut(c) && (!found || from.compare(c, best) < 0) {
			best, found = c, true
		}
	}
	return best, found
}

func (s source) bearsOut(c candidate) bool {
	o := c.overlap
	if o.Found == 0 {
		return false
	}
	share := float64(o.Found) / float64(o.Found+o.Dangling)
	switch {
	case s.isKey && c.evidence > unnamed: // two keys may well count alike
		return share >= 0.95
	case c.evidence >= sameKey && s.name.isID:
		return share >= 0.25
	case c.evidence == named, c.evidence == mentioned && s.name.isID:
		return share >= 0.5
	case c.evidence > unnamed:
		return share >= 0.9 || o.Dangling == 1 && o.Found >= 3
	case share < 0.95 || o.Targets < 2:
		return false
	case c.column.Datatype == rdf.XSDString:
		return true
	}
	// The chance that so many numbers up to the greatest key are all keys.
	return math.Pow(float64(c.column.Values)/float64(c.column.Most), float64(o.Targets)) < 1e-6 &&
		(c.table.Rows <= 4*o.Targets || int64(c.column.Values) < (c.column.Most-c.column.Least)/4)
}
