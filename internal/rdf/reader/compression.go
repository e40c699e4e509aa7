package reader

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// Decompress hands read what r holds within any gzip, bzip2, xz or zstd, under the limits that hold for RDF.
// It opens no archive.
func Decompress(ctx context.Context, r io.Reader, read func(*bufio.Reader) error) error {
	j := &job{ctx: ctx}
	for layers := range maxLayers + 1 {
		in := bufio.NewReader(&meter{job: j, r: r, unpacked: layers > 0})
		head, _ := in.Peek(headSize) // an error comes again with the next read
		decompress := decompressor(head)
		if decompress == nil {
			return read(in)
		}
		plain, err := decompress(in)
		if err != nil {
			return err
		}
		defer plain.Close()
		r = plain
	}
	return errLayers
}

// decompressor returns the function that opens a stream with this head, or nil. All of them read on
// through concatenated streams.
func decompressor(head []byte) func(*bufio.Reader) (io.ReadCloser, error) {
	switch {
	case bytes.HasPrefix(head, []byte("\x1F\x8B")):
		return openGzip
	case len(head) > 4 && string(head[:3]) == "BZh" && isDigit(int(head[3])) && (head[4] == 0x31 || head[4] == 0x17):
		return func(in *bufio.Reader) (io.ReadCloser, error) { return io.NopCloser(bzip2.NewReader(in)), nil }
	case bytes.HasPrefix(head, []byte("\xFD7zXZ\x00")):
		return openXZ
	case bytes.HasPrefix(head, []byte("\x28\xB5\x2F\xFD")),
		len(head) > 4 && head[0]&0xF0 == 0x50 && string(head[1:4]) == "\x2A\x4D\x18": // a skippable frame, as pzstd writes
		return openZstd
	}
	return nil
}

// gzipStreams reads one stream after another, and passes over the zeros with which a tape or a
// block device pads them.
type gzipStreams struct {
	*gzip.Reader
	in *bufio.Reader
}

func openGzip(in *bufio.Reader) (io.ReadCloser, error) {
	first, err := gzip.NewReader(in)
	if err != nil {
		return nil, err
	}
	first.Multistream(false)
	return gzipStreams{first, in}, nil
}

func (g gzipStreams) Read(p []byte) (int, error) {
	for {
		n, err := g.Reader.Read(p)
		if errors.Is(err, io.EOF) {
			err = g.next()
		}
		if n > 0 || err != nil || len(p) == 0 {
			return n, err
		}
	}
}

// next moves to the next stream, or returns io.EOF.
func (g gzipStreams) next() error {
	for {
		head, err := g.in.Peek(1)
		switch {
		case err != nil:
			return err
		case head[0] == 0:
			_, _ = g.in.Discard(1) // which is buffered
			continue
		case head[0] != 0x1F:
			return errors.New("other data follows the gzip stream")
		}
		err = g.Reset(g.in)
		g.Multistream(false)
		return err
	}
}

func errWindow(command string) error {
	return fmt.Errorf("it was compressed with a window past the limit of %d MiB; unpack it first with %q", maxWindow>>20, command)
}

// An xzStream notices a file that is cut between two blocks, which package xz takes for a whole one.
type xzStream struct {
	decoder *xz.Reader
	in      io.Reader
	last    [2]byte // the last two bytes of the input that are not padding
}

func openXZ(in *bufio.Reader) (_ io.ReadCloser, err error) {
	if head, _ := in.Peek(in.Size()); xzWindow(head) > maxWindow {
		return nil, errWindow("xz -d")
	}
	s := &xzStream{in: in}
	// Each block gets the dictionary that it asks for, and no more.
	s.decoder, err = xz.ReaderConfig{DictCap: lzma.MinDictCap}.NewReader(bufio.NewReader(readerFunc(s.feed)))
	return io.NopCloser(s), err
}

// xzWindow returns the size of the dictionary that the first block asks for, or 0.
func xzWindow(head []byte) int64 {
	if len(head) <= xz.HeaderLen {
		return 0
	}
	const lzma2 = "\x21\x01" // the filter's id, and the size of its one property
	header := head[xz.HeaderLen:]
	header = header[:min(len(header), 4*int(header[0]))] // without its checksum
	at := bytes.LastIndex(header, []byte(lzma2)) + len(lzma2)
	if at < len(lzma2) || at >= len(header) {
		return 0
	}
	size, _ := lzma.DecodeDictCap(header[at]) // the decoder reports a bad one
	return size
}

func (s *xzStream) feed(p []byte) (int, error) {
	n, err := s.in.Read(p)
	data := bytes.TrimRight(p[:n], "\x00")
	for _, c := range data[max(0, len(data)-len(s.last)):] {
		s.last = [2]byte{s.last[1], c}
	}
	return n, err
}

func (s *xzStream) Read(p []byte) (int, error) {
	n, err := s.decoder.Read(p)
	if errors.Is(err, io.EOF) && string(s.last[:]) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

type zstdStream struct{ io.ReadCloser }

func openZstd(in *bufio.Reader) (io.ReadCloser, error) {
	decoder, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	if err != nil {
		return nil, err
	}
	return zstdStream{decoder.IOReadCloser()}, nil
}

func (s zstdStream) Read(p []byte) (int, error) {
	n, err := s.ReadCloser.Read(p)
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		err = errWindow("zstd -d --long=31")
	}
	return n, err
}
