package reader

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"sync"
)

// headSize is how many bytes tell what a layer is.
const headSize = 512

var peekers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, headSize) }}

var errLayers = fmt.Errorf("it is packed deeper than the limit of %d layers", maxLayers)

var errBomb = fmt.Errorf("it expands past the limit: to over %d MiB, and over %d times its size; unpack it first if you trust it",
	freeUnpacked>>20, unpackRatio)

func (j *job) read(r io.Reader, name string) error {
	from := origin{name: name, base: j.opts.Base, charset: j.opts.Charset}
	if j.opts.Boundary != "" {
		return j.readForm(r, from)
	}
	return j.unpack(r, from, 0)
}

// unpack reads a stream that lies within that many layers of compression and archives. Each layer
// is known by its first bytes, never by the name.
func (j *job) unpack(r io.Reader, from origin, layers int) error {
	in := peekers.Get().(*bufio.Reader)
	defer peekers.Put(in)
	defer in.Reset(nil)
	in.Reset(&meter{job: j, r: r, unpacked: layers > 0})

	head, err := in.Peek(in.Size())
	if err != nil && !errors.Is(err, io.EOF) {
		return from.unreadable(err)
	}
	decompress, isZip, isTar := decompressor(head), startsZip(head), startsTar(head)
	switch {
	case decompress == nil && !isZip && !isTar:
		return j.parse(in, from)
	case layers >= maxLayers:
		return &SyntaxError{File: from.name, Message: errLayers.Error()}
	case isZip:
		return j.readZip(r, in, from, layers)
	case isTar:
		return j.readTar(in, from, layers)
	}
	plain, err := decompress(in)
	if err != nil {
		return from.unreadable(err)
	}
	defer plain.Close()
	return j.unpack(plain, from, layers+1)
}

// A meter weighs the bytes that come out of all layers against those that went into the outermost.
// It also repeats an error, which a bufio.Reader reports only once.
type meter struct {
	job      *job
	r        io.Reader
	unpacked bool
	err      error
}

func (m *meter) Read(p []byte) (n int, _ error) {
	if m.err == nil {
		m.err = m.job.ctx.Err()
	}
	if m.err != nil {
		return 0, m.err
	}
	n, m.err = m.r.Read(p)
	if !m.unpacked {
		m.job.packed += int64(n)
		if report := m.job.opts.Progress; report != nil {
			report(m.job.packed)
		}
	} else if m.job.unpacked += int64(n); m.job.unpacked > max(freeUnpacked, unpackRatio*m.job.packed) {
		m.err = errBomb
	}
	return n, m.err
}

func (o origin) unreadable(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("%s is cut short, perhaps by a broken download: %w", harmless(o.name), err)
	}
	return fmt.Errorf("cannot read %s: %w", harmless(o.name), err)
}
