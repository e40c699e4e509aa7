package store

// An inserter fills a table, many rows at a time.
type inserter struct {
	tx      *Tx
	sink    sink
	chunk   int // how many values go to the sink at once
	pending []any
	text    int // the bytes of those that are strings
}

// chunkText is the bytes of text at which a chunk ends early.
const chunkText = 1 << 20

// A sink inserts whole rows, given as their values one after the other. Each is an int64 or a string.
type sink interface {
	insert(values []any) error
	close() error
}

func (tx *Tx) inserter(t table) *inserter { return tx.session.inserter(tx, t) }

// add takes a row, or some of its integers, and reports whether the transaction can go on.
func (in *inserter) add(values ...any) bool {
	for _, value := range values {
		if text, ok := value.(string); ok {
			in.text += len(text)
		}
	}
	if in.pending = append(in.pending, values...); len(in.pending) >= in.chunk || in.text >= chunkText {
		in.flush()
	}
	return in.tx.err == nil
}

func (in *inserter) flush() {
	in.tx.do(func() error { return in.sink.insert(in.pending) })
	clear(in.pending)
	in.pending, in.text = in.pending[:0], 0
}

func (in *inserter) close() {
	if len(in.pending) > 0 {
		in.flush()
	}
	in.tx.ok(in.sink.close())
}

// A packer fills a table of integers, and may pack several columns into one value.
type packer struct {
	*inserter
	widths []int
	ends   []bool // whether a parameter is complete after this column
}

func (tx *Tx) packer(t table, greatest ...int64) *packer {
	return tx.session.packer(tx, t, greatest...)
}

// row takes one row, and reports whether the transaction can go on.
func (p *packer) row(values ...int64) bool {
	var packed int64
	used := 0
	for i, value := range values {
		packed |= value << used
		if used += p.widths[i]; p.ends[i] {
			p.add(packed)
			packed, used = 0, 0
		}
	}
	return p.tx.err == nil
}
