package postings

import (
	"encoding/binary"
	"errors"
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/blevesearch/bleve/v2/index/scorch"
	segment "github.com/blevesearch/scorch_segment_api/v2"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/spill"
)

// stored is what Bleve held after one write. The views that share it hold its lease.
type stored struct {
	spill.Lease
	reader *scorch.IndexSnapshot
	stamp  stamp
	// hasReplaced says that a segment still holds documents that have been replaced.
	hasReplaced bool
	tables      []*blockTable        // by segment
	cursors     [fields]sync.Pool    // of *cursor
	decoded     [fields]decodedLists // unused under a memory limit
}

// A blockTable remembers which block each document of a segment holds, since reading a document's id
// is slow. A document keeps its number, so every stored that has the segment shares its table.
type blockTable struct {
	spill.Lease
	blocks []atomic.Uint32 // by document number: the block's number plus one, once looked up
}

// readStored returns what Bleve holds now. It keeps what before, which may be nil, has looked up.
func readStored(bleve *scorch.Scorch, before *stored, memory *spill.Limit) (*stored, error) {
	reader, err := bleve.Reader()
	if err != nil {
		return nil, err
	}
	s := &stored{reader: reader.(*scorch.IndexSnapshot)}
	encoded, err := reader.GetInternal([]byte(stampKey))
	if err == nil && encoded != nil {
		_, err = binary.Decode(encoded, binary.BigEndian, &s.stamp)
	}
	if err != nil {
		return nil, errors.Join(err, reader.Close())
	}
	for _, snapshot := range s.reader.Segments() {
		s.tables = append(s.tables, before.tableFor(snapshot, memory))
		s.hasReplaced = s.hasReplaced || snapshot.LiveSize() < snapshot.FullSize()
	}
	s.End = func() {
		for _, t := range s.tables {
			t.Release()
		}
		_ = s.reader.Close() // at worst a file that was only read stays mapped
	}
	return s, nil
}

// emptyStored returns an index that holds no id, and has no files.
func emptyStored() *stored {
	bleve, _ := scorch.NewScorch(scorch.Name, map[string]any{}, nil) // only a bad option fails it
	s, _ := readStored(bleve.(*scorch.Scorch), nil, nil)
	return s
}

// tableFor returns the table of a segment, which the caller must release: that of s, or a new one.
func (s *stored) tableFor(snapshot *scorch.SegmentSnapshot, memory *spill.Limit) *blockTable {
	if s != nil {
		for i, old := range s.reader.Segments() {
			if old.Segment() == snapshot.Segment() {
				s.tables[i].Retain()
				return s.tables[i]
			}
		}
	}
	account := memory.OpenLasting()
	return &blockTable{spill.Lease{End: account.Close}, spill.Make[atomic.Uint32](account, int(snapshot.FullSize()))}
}

// A cursor is the memory for reading one field. A query looks up dozens of keys, most of them in vain,
// and opening the dictionaries for each would cost more than the look-ups.
type cursor struct {
	dictionaries []segment.TermDictionary // by segment
	list         segment.PostingsList
	iterator     segment.PostingsIterator
	account      *spill.Account // of the two below, which are kept for the next use only if it is nil
	rows         []row
	byBlock      []uint64 // all zero between uses
}

func (s *stored) cursor(f Field) (*cursor, error) {
	if c, ok := s.cursors[f].Get().(*cursor); ok {
		return c, nil
	}
	c := new(cursor)
	for _, snapshot := range s.reader.Segments() {
		dictionary, err := snapshot.Segment().Dictionary(f.String())
		if err != nil {
			return nil, err
		}
		c.dictionaries = append(c.dictionaries, dictionary)
	}
	return c, nil
}

// postings returns the postings of a key in order of id, those of ids no longer in use among them. The
// list has room for so many more.
func (s *stored) postings(account *spill.Account, f Field, key string, room int) ([]Posting, error) {
	c, err := s.cursor(f)
	if err != nil {
		return nil, err
	}
	defer s.cursors[f].Put(c)
	if c.account, c.rows = account, c.rows[:0]; account != nil {
		defer func() { c.account, c.rows, c.byBlock = nil, nil, nil }()
	}
	blocks := s.stamp.Marks[f]/blockSize + 1
	for i := range c.dictionaries {
		if err := s.readRows(c, i, []byte(key), blocks); err != nil {
			return nil, err
		}
	}
	c.sortRows(blocks)
	total := room
	for _, r := range c.rows {
		total += r.len()
	}
	list := spill.Make[Posting](account, total)[:0]
	for _, r := range c.rows {
		list = r.appendTo(list)
	}
	for len(list) > 0 && list[len(list)-1].ID >= s.stamp.Marks[f] { // left of an interrupted write, like later blocks
		list = list[:len(list)-1]
	}
	return list, nil
}

// readRows adds to the cursor the rows of a key in the first blocks that segment i has.
func (s *stored) readRows(c *cursor, i int, key []byte, blocks uint32) error {
	snapshot := s.reader.Segments()[i]
	list, err := c.dictionaries[i].PostingsList(key, snapshot.Deleted(), c.list)
	if err != nil || list.Count() == 0 {
		return err
	}
	c.list, c.iterator = list, list.Iterator(true, false, false, c.iterator)
	c.rows = spill.Grow(c.account, c.rows, int(list.Count()))
	for {
		posting, err := c.iterator.Next()
		if posting == nil || err != nil {
			return err
		}
		known := &s.tables[i].blocks[posting.Number()]
		if known.Load() == 0 {
			id, err := snapshot.DocID(posting.Number())
			if err != nil {
				return err
			}
			known.Store(blockNumber(id) + 1)
		}
		if block := known.Load() - 1; block < blocks { // others are left of a write that was interrupted
			c.rows = append(c.rows, row{block, posting.Frequency()})
		}
	}
}

// sortRows sorts the rows by block. Bleve numbers the documents of a batch in no order, and the long
// lists of common words are sorted faster by giving each of all blocks a place.
func (c *cursor) sortRows(blocks uint32) {
	if len(c.rows) <= int(blocks)/128 {
		slices.SortFunc(c.rows, func(a, b row) int { return int(a.block) - int(b.block) })
		return
	}
	if c.byBlock == nil {
		c.byBlock = spill.Make[uint64](c.account, int(blocks))
	}
	for _, r := range c.rows {
		c.byBlock[r.block] = r.sizes
	}
	c.rows = c.rows[:0]
	for block, sizes := range c.byBlock {
		if sizes != 0 {
			c.rows, c.byBlock[block] = append(c.rows, row{uint32(block), sizes}), 0
		}
	}
}

// stale returns the blocks that hold an id which is no longer in use.
func (s *stored) stale(account *spill.Account, f Field, paths *fullpath.Index) (iter.Seq[block], error) {
	all, err := s.postings(account, f, present, 0)
	var blocks []block
	for _, p := range all {
		if !f.inUse(paths, p.ID) {
			blocks = spill.Append(account, blocks, block{f, p.ID / blockSize})
		}
	}
	return slices.Values(slices.Compact(blocks)), err
}
