package reader

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

var peekers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, 512) }}

var errBomb = fmt.Errorf("it expands past the limit: to over %d MiB, and over %d times its size; unpack it first if you trust it",
	freeUnpacked>>20, unpackRatio)

func (j *job) read(r io.Reader, name string) error {
	return j.unpack(r, origin{name: name, base: j.opts.Base}, 0)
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
		return &SyntaxError{File: from.name, Message: fmt.Sprintf("it is packed deeper than the limit of %d layers", maxLayers)}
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

// decompressor returns the function that opens a stream with this head, or nil. All of them read on
// through concatenated streams.
func decompressor(head []byte) func(io.Reader) (io.ReadCloser, error) {
	switch {
	case bytes.HasPrefix(head, []byte("\x1F\x8B")):
		return func(r io.Reader) (io.ReadCloser, error) { return gzip.NewReader(r) }
	case len(head) > 4 && string(head[:3]) == "BZh" && isDigit(int(head[3])) && (head[4] == 0x31 || head[4] == 0x17):
		return func(r io.Reader) (io.ReadCloser, error) { return io.NopCloser(bzip2.NewReader(r)), nil }
	case bytes.HasPrefix(head, []byte("\x28\xB5\x2F\xFD")),
		len(head) > 4 && head[0]&0xF0 == 0x50 && string(head[1:4]) == "\x2A\x4D\x18": // a skippable frame, as pzstd writes
		return openZstd
	}
	return nil
}

func openZstd(r io.Reader) (io.ReadCloser, error) {
	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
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
