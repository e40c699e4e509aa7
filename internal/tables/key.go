package tables

import (
	"context"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/keytrail/keytrail/internal/rdf"
)

// maxKeyColumns is the most columns of a key that is guessed.
const maxKeyColumns = 4

// words returns what the table's name says that its rows are.
func (t *Table) words() []string {
	if t.Parent != "" {
		return tableWords(t.Member)
	}
	return tableWords(t.Name)
}

// owns reports whether a column's name says that it identifies the rows of a table with those words: id,
// customer_id or cust_no in customers, or item_id in order_items.
func owns(table []string, column name) bool {
	if !column.isID || len(column.stem) == 0 || len(table) == 0 {
		return column.isID && len(column.stem) == 0
	}
	stem := joined(column.stem)
	return stem == joined(table) || len(table) == 1 && abbreviates(stem, table[0]) || stem == table[len(table)-1]
}

// guessKey prefers names to values, since rows that are added must not change the key.
func (t *Table) guessKey(ctx context.Context) []*Column {
	var own, ids, others []*Column
	words := t.words()
	for _, c := range t.Columns {
		switch n := columnName(c.Name); {
		case c.rows != nil || c.Values == 0 && t.size > 0 || c.Datatype == rdf.XSDBoolean:
		case n.isID:
			if ids = append(ids, c); owns(words, n) {
				own = append(own, c)
			}
		case c.Datatype != rdf.XSDDecimal && c.Datatype != rdf.XSDDouble:
			others = append(others, c)
		}
	}
	isKey := func(c *Column) bool { return c.Unique && c.Values == t.size }
	// id and order_id come before order_number and code.
	slices.SortStableFunc(own, func(a, b *Column) int { return rankOwn(words, a) - rankOwn(words, b) })
	// A table that is named after two of its ids joins their tables, whichever of them is unique so far.
	joins := len(ids) > 1 && !slices.Contains(own, ids[0]) && !slices.ContainsFunc(own, func(c *Column) bool { return rankOwn(words, c) < 2 }) &&
		slices.Contains(words, joined(columnName(ids[0].Name).stem)) && slices.Contains(words, joined(columnName(ids[1].Name).stem))
	if joins && t.newIndex(ids[:2], 0) != nil {
		return ids[:2]
	}
	for i, c := range own {
		if isKey(c) || i == 0 && rankOwn(words, c) == 0 && t.nearlyUnique(c) {
			return []*Column{c}
		}
	}
	if len(ids) > 0 && isKey(ids[0]) && (ids[0] == t.Columns[0] || len(ids) == 1 && !slices.ContainsFunc(others, isKey)) {
		return ids[:1]
	}
	for n := 2; n <= min(len(ids), maxKeyColumns) && slices.Contains(ids, t.Columns[0]); n++ {
		if t.newIndex(ids[:n], 0) != nil {
			return ids[:n]
		}
	}
	if c := t.nameColumn(); c != nil && isKey(c) && !t.isProse(c) {
		if first := t.Columns[0]; first.Datatype == rdf.XSDString && isKey(first) && !t.isProse(first) { // a code, such as an ISBN
			c = first
		}
		return []*Column{c}
	}
	// People put first what tells rows apart.
	var leading []*Column
	for _, c := range t.Columns {
		if len(leading) == maxKeyColumns || ctx.Err() != nil {
			break
		}
		if slices.Contains(ids, c) || slices.Contains(others, c) && !t.isProse(c) {
			if leading = append(leading, c); len(leading) == 1 && isKey(c) || len(leading) > 1 && t.newIndex(leading, 0) != nil {
				return leading
			}
		}
	}
	if at := slices.IndexFunc(ids, isKey); at >= 0 {
		return ids[at : at+1]
	}
	return nil
}

func rankOwn(table []string, c *Column) int {
	n, rank := columnName(c.Name), 0
	if len(n.stem) > 0 && joined(n.stem) != joined(table) {
		rank = 2
	}
	if !slices.Contains(n.words, "id") {
		rank++
	}
	return rank
}

// nearlyUnique reports whether a column is a key but for a few slips.
func (t *Table) nearlyUnique(c *Column) bool {
	slips := max(t.size/10, min(1, t.size/4)) - (t.size - c.Values)
	return slips >= 0 && t.newIndex([]*Column{c}, slips) != nil
}

// isProse reports whether a column's texts are too long to stand in IRIs.
func (t *Table) isProse(c *Column) bool {
	const longest = 200
	return slices.ContainsFunc(c.cells, func(cell uint64) bool { return cell&(1<<lengthBits-1) > longest })
}

// identify settles what each row is called, and then sums up each column.
func (t *Table) identify(ctx context.Context) {
	switch t.Rows = t.size; {
	case t.parent != nil:
		t.identifyNested()
	case t.Key == nil:
		t.key = t.guessKey(ctx)
	default:
		t.key = t.columns(t.Key)
	}
	t.Key = []string{}
	for _, c := range t.key {
		t.Key = append(t.Key, c.Name)
	}
	if t.parent == nil {
		t.tellTwinsApart()
	}

	ids := t.zeros(t.size)
	var id []byte
	for row := range ids {
		id = t.appendID(id[:0], row)
		ids[row] = xxhash.Sum64(id)
	}
	for _, c := range t.Columns {
		c.Digest = xxhash.Sum64String(string(c.Datatype))
		for i := range c.cells {
			if text, ok := t.cell(c, i); ok {
				c.Digest += rdf.Mix(ids[c.row(i)], xxhash.Sum64String(text))
			}
		}
	}
	for row, id := range ids {
		if t.Digest += id; t.parent != nil {
			t.Digest += rdf.Mix(id, xxhash.Sum64(t.parent.appendID(nil, int(t.holders[row]>>32))))
		}
	}
}

// contents returns a hash of each row's cells, whatever the order of the columns.
func (t *Table) contents() []uint64 {
	hashes := t.zeros(t.size)
	for _, c := range t.Columns {
		column := xxhash.Sum64String(c.Name)
		for i := range c.cells {
			if text, ok := t.cell(c, i); ok {
				hashes[c.row(i)] += rdf.Mix(column, xxhash.Sum64String(text))
			}
		}
	}
	return hashes
}

// tellTwinsApart gives a number of its own, made of its cells, to each row whose key is missing or not its alone.
func (t *Table) tellTwinsApart() {
	var x *index
	if len(t.key) == 1 && t.key[0].Unique && t.key[0].Values == t.size {
		return
	} else if len(t.key) > 0 {
		if x = t.indexOn(t.Key); len(t.key) > 1 && x.earlier == nil {
			return
		}
	}
	t.twins = t.contents()
	taken := t.zeros(1 << bits.Len(uint(t.size+t.size/2)))
	var values []string
	for row, content := range t.twins {
		if x != nil {
			if values, _ = t.values(values[:0], t.key, row); x.count(values, 2) == 1 {
				t.twins[row] = 0
				continue
			}
			t.warn(fmt.Sprintf("the key %s of %q is repeated or missing, and those rows are told apart by their other cells",
				strings.Join(t.Key, ", "), t.Name), t.line(t.key[0], row), strings.ReplaceAll(strings.Join(values, ", "), absent, ""))
		}
		// Equal rows are numbered in turn. A slot holds 40 bits of their hash, and how many there have been.
		const countBits = 24
		at := content
		slot := &taken[at&uint64(len(taken)-1)]
		for ; *slot != 0 && *slot>>countBits != content>>countBits; slot = &taken[at&uint64(len(taken)-1)] {
			at++
		}
		*slot = max(*slot, content>>countBits<<countBits) + 1
		t.twins[row] = rdf.Mix(content, *slot)>>8 + 1
	}
}

// identifyNested lets nested objects keep an id of their own, if those that share one are the same: an
// author in each of her books. Others are called by their place in the object that holds them.
func (t *Table) identifyNested() {
	words, contents := t.words(), t.contents()
	for _, c := range t.Columns {
		if c.rows != nil || c.Values != t.size || !owns(words, columnName(c.Name)) {
			continue
		}
		x, same := t.indexOn([]string{c.Name}), true
		for row, earlier := range x.earlier {
			same = same && (earlier == 0 || contents[earlier-1] == contents[row])
		}
		if same {
			t.key, t.Rows = []*Column{c}, x.distinct
			return
		}
	}
}
