package postings

import (
	"context"
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/blevesearch/bleve/v2/index/scorch"
	index "github.com/blevesearch/bleve_index_api"

	"github.com/keytrail/keytrail/fullpath"
)

// stored is what Bleve held after one flush. The views that share it count their references.
type stored struct {
	reader *scorch.IndexSnapshot
	stamp  stamp
	live   int             // the documents that have not been replaced
	blocks []atomic.Uint32 // by Bleve's document number: the block's number plus one, once looked up
}

func readStored(bleve *scorch.Scorch) (*stored, error) {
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
	documents := 0
	for _, segment := range s.reader.Segments() {
		documents += int(segment.FullSize())
		s.live += int(segment.Count())
	}
	s.blocks = make([]atomic.Uint32, documents)
	return s, nil
}

func (s *stored) retain() *stored {
	s.reader.AddRef()
	return s
}

func (s *stored) release() {
	_ = s.reader.DecRef() // at worst a file that was only read stays mapped
}

func (s *stored) blockOf(id index.IndexInternalID) (uint32, error) {
	known := &s.blocks[id.Value()]
	if n := known.Load(); n > 0 {
		return n - 1, nil
	}
	name, err := s.reader.ExternalID(id)
	if err != nil {
		return 0, err
	}
	n := binary.BigEndian.Uint32([]byte(name[1:]))
	known.Store(n + 1)
	return n, nil
}

// postings returns the postings of a key in order of id, those of ids no longer in use among them.
func (s *stored) postings(f Field, key string) ([]Posting, error) {
	reader, err := s.reader.TermFieldReader(context.Background(), []byte(key), f.String(), true, false, false)
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	rows, total := make([]row, 0, reader.Count()), 0
	for doc := new(index.TermFieldDoc); ; {
		if found, err := reader.Next(doc); err != nil {
			return nil, err
		} else if found == nil {
			break
		}
		number, err := s.blockOf(doc.ID)
		if err != nil {
			return nil, err
		}
		rows = append(rows, row{number, doc.Freq})
		total += bits.OnesCount64((doc.Freq | doc.Freq>>1 | doc.Freq>>2 | doc.Freq>>3) & 0x1111111111111111)
	}
	sortRows(rows, s.stamp.Marks[f]/blockSize+1)
	list := make([]Posting, 0, total)
	for _, r := range rows {
		list = r.appendTo(list)
	}
	return list, nil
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

// sortRows sorts rows by block. Bleve numbers the documents of a batch in no order, and the long
// lists of common words are sorted faster by giving each of all blocks a place.
func sortRows(rows []row, blocks uint32) {
	if len(rows) < int(blocks)/64 {
		slices.SortFunc(rows, func(a, b row) int { return int(a.block) - int(b.block) })
		return
	}
	sizes := make([]uint64, blocks)
	for _, r := range rows {
		sizes[r.block] = r.sizes
	}
	rows = rows[:0]
	for block, s := range sizes {
		if s != 0 {
			rows = append(rows, row{uint32(block), s})
		}
	}
}

// stale returns the blocks that hold an id which is no longer in use.
func (s *stored) stale(f Field, paths *fullpath.Index) ([]block, error) {
	all, err := s.postings(f, present)
	var blocks []block
	for _, p := range all {
		if !f.inUse(paths, p.ID) {
			blocks = append(blocks, block{f, p.ID / blockSize})
		}
	}
	return slices.Compact(blocks), err
}
