package sequence

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/lusolve/internal/pexpr"
)

// The encoding is a run of unsigned varints, then the CRC-32 of them in four bytes. First come the
// format, the epoch and the generation. Then comes each list of a Sequence, as its length and the
// fields of its items, in the order of transfer.
const format = 1

// ErrDamaged is the error for bytes that Encode did not write.
var ErrDamaged = errors.New("the stored path sequence is damaged, or of another format")

// Encode returns s as bytes.
func (s *Sequence) Encode() []byte {
	c := codec{writing: true}
	s.transfer(&c)
	return binary.LittleEndian.AppendUint32(c.data, crc32.ChecksumIEEE(c.data))
}

// Decode is the reverse of Encode. Whatever the bytes, a sequence that it returns is safe to scan.
func Decode(data []byte) (*Sequence, error) {
	end := len(data) - crc32.Size
	if end < 0 || binary.LittleEndian.Uint32(data[end:]) != crc32.ChecksumIEEE(data[:end]) {
		return nil, ErrDamaged
	}
	s, c := new(Sequence), codec{data: data[:end]}
	if s.transfer(&c); c.failed || len(c.data) > 0 || !s.wellFormed() {
		return nil, ErrDamaged
	}
	return s, nil
}

func (s *Sequence) transfer(c *codec) {
	version := uint64(format)
	if c.number(&version); version != format {
		c.failed = true
	}
	c.number(&s.Version.Epoch)
	c.number(&s.Version.Generation)
	list(c, &s.componentOf, func(id *componentID) { fields(c, id) })
	list(c, &s.components, func(k *component) {
		fields(c, &k.subgraph, &k.level, &k.traversal, &k.lowest, &k.inner, &k.crossing, &k.weight)
		fields(c, &k.parent, &k.cut)
	})
	list(c, &s.inner, func(e *element) { fields(c, &e.from, &e.to); fields(c, &e.paths) })
	list(c, &s.crossing, func(t *graph.Triple) { fields(c, &t.S, &t.P, &t.O) })
	list(c, &s.terms, func(t *pexpr.Term) { fields(c, &t.Op, &t.Left, &t.Right) })
}

// A codec reads or writes, so that one function describes the encoding.
type codec struct {
	data            []byte
	writing, failed bool
}

func (c *codec) number(n *uint64) {
	if c.writing {
		c.data = binary.AppendUvarint(c.data, *n)
		return
	}
	value, size := binary.Uvarint(c.data)
	if size <= 0 {
		c.failed, c.data = true, nil
		return
	}
	*n, c.data = value, c.data[size:]
}

func fields[T ~uint32](c *codec, all ...*T) {
	for _, field := range all {
		n := uint64(*field)
		if c.number(&n); !c.writing {
			*field, c.failed = T(n), c.failed || n > math.MaxUint32
		}
	}
}

func list[T any](c *codec, items *[]T, transfer func(*T)) {
	n := uint64(len(*items))
	if c.number(&n); !c.writing {
		if c.failed = c.failed || n > uint64(len(c.data)); c.failed {
			return
		}
		*items = make([]T, n)
	}
	for i := range *items {
		transfer(&(*items)[i])
	}
}

// wellFormed reports whether all references stay within s, and lead backwards where they are followed.
func (s *Sequence) wellFormed() bool {
	last := len(s.components) - 1
	if last < 1 || s.components[0] != (component{}) || !pexpr.WellFormed(s.terms) ||
		int(s.components[last].inner) != len(s.inner) || int(s.components[last].crossing) != len(s.crossing) {
		return false
	}
	for i := 1; i <= last; i++ {
		before, c := &s.components[i-1], &s.components[i]
		if c.inner < before.inner || c.crossing < before.crossing || int(max(c.parent, c.cut)) >= i {
			return false
		}
	}
	for _, c := range s.componentOf {
		if int(c) >= last {
			return false
		}
	}
	limit := pexpr.Over(s.terms).Next()
	for _, e := range s.inner {
		if e.paths >= limit {
			return false
		}
	}
	for _, t := range s.crossing {
		if int(max(t.S, t.P, t.O)) >= len(s.componentOf) {
			return false
		}
	}
	return true
}
