package postings

import (
	"encoding/binary"
	"errors"
	"iter"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/blevesearch/bleve/v2/index/scorch"
	segment "github.com/blevesearch/scorch_segment_api/v2"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/spill"
)

// stored is what Bleve held after one flush. The views that share it count their references.
type stored struct {
	reader *scorch.IndexSnapshot
	stamp  stamp
	// hasReplaced says that a segment still holds documents that have been replaced.
	hasReplaced bool
	parts       []*part // by segment
	users       atomic.Int32
	cursors     [fields]sync.Pool // of *cursor
}

// readStored returns what Bleve holds now. It keeps what before, which may be nil, has looked up.
func readStored(bleve *scorch.Scorch, before *stored, memory *spill.Limit) (*stored, error) {
	reader, err := bleve.Reader()
	if err != nil {
		return nil, err
	}
	s := &stored{reader: reader.(*scorch.IndexSnapshot)}
	encoded, err := reader.GetInternal([]byte(stampKey))
	if err == nil {
		_, err = binary.Decode(encoded, binary.BigEndian, &s.stamp)
	}
	if err != nil {
		return nil, errors.Join(err, reader.Close())
	}
	for _, snapshot := range s.reader.Segments() {
		s.parts = append(s.parts, before.partFor(snapshot, memory))
		s.hasReplaced = s.hasReplaced || snapshot.LiveSize() < snapshot.FullSize()
	}
	return s.retain(), nil
}

func (s *stored) retain() *stored {
	s.users.Add(1)
	return s
}

func (s *stored) release() {
	if s.users.Add(-1) > 0 {
		return
	}
	for _, p := range s.parts {
		p.release()
	}
	_ = s.reader.Close() // at worst a file that was only read stays mapped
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
		known := &s.parts[i].blocks[posting.Number()]
		if known.Load() == 0 {
			id, err := snapshot.DocID(posting.Number())
			if err != nil {
				return err
			}
			known.Store(binary.BigEndian.Uint32(id[1:]) + 1)
		}
		if block := known.Load() - 1; block < blocks { // others are left of a write that was interrupted
			c.rows = append(c.rows, row{block, posting.Frequency()})
		}
	}
}

// A row is the postings of one key in one block.
type row struct {
	block uint32
	sizes uint64
}

func (r row) appendTo(list []Posting) []Posting {
	for r.sizes != 0 {
		slot := bits.TrailingZeros64(r.sizes) / sizeBits
		list = append(list, Posting{r.block*blockSize + uint32(slot), uint8(r.sizes >> (slot * sizeBits) & MaxSize)})
		r.sizes &^= MaxSize << (slot * sizeBits)
	}
	return list
}

func (r row) len() int {
	return bits.OnesCount64((r.sizes | r.sizes>>1 | r.sizes>>2 | r.sizes>>3) & 0x1111_1111_1111_1111)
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
