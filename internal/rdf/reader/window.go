package reader

import (
	"bytes"
	"errors"
	"io"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const (
	windowSize = 64 << 10
	shownWidth = 100 // characters of a line that a message shows on either side of the place
	shownBytes = shownWidth * utf8.UTFMax
	eof        = -1
	nowhere    = -1 // the offset of a fault without a place
)

// windows spares a folder of small files from allocating a buffer for each.
var windows = sync.Pool{New: func() any { return new([windowSize]byte) }}

// A window slides over a document's text, which it makes valid UTF-8. Parsers know places by their
// offset from the start of the text; lines are counted only in bulk, or when a message needs one.
type window struct {
	src        io.Reader
	transcoded bool // src decodes another encoding
	buf        []byte
	pos        int    // in buf, of the next byte to read
	offset     int64  // of buf[0]
	keep       int64  // the text from this offset on stays in buf
	limit      int    // of the text that may have to stay
	partial    []byte // the start of a character whose end is yet to be read
	err        error  // why no more text will come; io.EOF at the end

	first  position // of buf[0]
	recent position // last asked for, so that a run of messages counts each line once
}

type position struct {
	offset       int64
	line, column int // from 0
	afterCR      bool
}

// after returns the position that follows text. A line ends with LF, CRLF or CR.
func (p position) after(text []byte) position {
	if len(text) == 0 {
		return p
	}
	p.offset += int64(len(text))
	p.line += bytes.Count(text, []byte{'\n'})
	if n := bytes.Count(text, []byte{'\r'}); n > 0 {
		p.line += n - bytes.Count(text, []byte("\r\n"))
	}
	if p.afterCR && text[0] == '\n' {
		p.line--
	}
	p.afterCR = text[len(text)-1] == '\r'
	if i := bytes.LastIndexAny(text, "\r\n"); i >= 0 {
		p.column, text = 0, text[i+1:]
	}
	p.column += utf8.RuneCount(text)
	return p
}

// here returns the offset of the next byte to read.
func (w *window) here() int64 { return w.offset + int64(w.pos) }

func (w *window) index(offset int64) int { return int(min(max(offset-w.offset, 0), int64(len(w.buf)))) }

// nearest returns the offset, or that of the current token if the window has moved past it.
func (w *window) nearest(offset int64) int64 {
	if offset < w.offset {
		return w.keep
	}
	return offset
}

func (w *window) locate(offset int64) (line, column int) {
	if w.recent.offset < w.offset || w.recent.offset > offset {
		w.recent = w.first
	}
	w.recent = w.recent.after(w.buf[w.index(w.recent.offset):w.index(offset)])
	return w.recent.line + 1, w.recent.column + 1
}

// excerpt returns the line around an offset, and how many of its characters precede the offset.
func (w *window) excerpt(offset int64) (text string, caret int) {
	at := w.index(offset)
	before, after := w.buf[max(0, at-shownBytes):at], w.buf[at:min(len(w.buf), at+shownBytes)]
	left := []rune(string(before[bytes.LastIndexAny(before, "\r\n")+1:]))
	if len(left) > shownWidth {
		left = append([]rune{'…'}, left[len(left)-shownWidth+1:]...)
	}
	if end := bytes.IndexAny(after, "\r\n"); end >= 0 {
		after = after[:end]
	}
	return harmless(string(left)) + clip(string(after), shownWidth), len(left)
}

// slide makes room at the end of the buffer. It grows the buffer when that is mostly in use, so
// each byte is moved a bounded number of times.
func (w *window) slide() {
	drop := max(0, w.index(w.keep)-shownBytes)
	for drop > 0 && !utf8.RuneStart(w.buf[drop]) {
		drop--
	}
	w.first = w.first.after(w.buf[:drop])
	kept := w.buf[drop:]
	most := w.limit + 4*windowSize // with room to find that the limit is passed
	if len(kept) > cap(w.buf)/2 && cap(w.buf) < most {
		size := 2 * cap(w.buf)
		if size >= w.limit {
			size = most
		}
		w.buf = make([]byte, 0, size)
	}
	w.buf = append(w.buf[:0], kept...)
	w.pos -= drop
	w.offset += int64(drop)
}

// peek returns the byte i places ahead, or eof.
func (d *document) peek(i int) int {
	if d.pos+i < len(d.buf) {
		return int(d.buf[d.pos+i])
	}
	return d.peekFar(i)
}

func (d *document) peekFar(i int) int {
	for d.pos+i >= len(d.buf) {
		if !d.fill() {
			return eof
		}
	}
	return int(d.buf[d.pos+i])
}

// peekRune returns the character that begins i places ahead. The window holds only whole ones.
func (d *document) peekRune(i int) (r rune, size int) {
	if c := d.peek(i); c < utf8.RuneSelf {
		return rune(c), 1
	}
	return utf8.DecodeRune(d.buf[d.pos+i:])
}

// ahead returns the next n bytes, or all that are left.
func (d *document) ahead(n int) []byte {
	d.peek(n - 1)
	return d.buf[d.pos:min(len(d.buf), d.pos+n)]
}

// span returns the first place, i or more ahead, whose byte is not in the set.
func (d *document) span(i int, set *byteSet) int {
	for {
		if i += set.prefix(d.buf[d.pos+i:]); d.pos+i < len(d.buf) || !d.fill() {
			return i
		}
	}
}

// fill reads more text, and reports whether it is worth calling again.
func (d *document) fill() bool {
	if d.err != nil {
		return false
	}
	if d.err = d.ctx.Err(); d.err != nil {
		return false
	}
	if len(d.buf)-d.index(d.keep) > d.limit {
		d.err = d.located(d.keep, tooLong)
		return false
	}
	if cap(d.buf)-len(d.buf) < windowSize/4 {
		d.slide()
	}
	old := len(d.buf)
	d.buf = append(d.buf, d.partial...)
	n, err := d.src.Read(d.buf[len(d.buf):min(cap(d.buf), len(d.buf)+windowSize)])
	d.buf, d.partial = d.buf[:len(d.buf)+n], d.partial[:0]
	if err == nil {
		d.holdBackPartial(old)
	} else if d.err = err; !errors.Is(err, io.EOF) {
		d.err = d.unreadable(err)
	}
	if !utf8.Valid(d.buf[old:]) {
		d.repair(old)
	}
	if d.transcoded {
		d.noteUndecodable(old)
	}
	return len(d.buf) > old || d.err == nil
}

func (w *window) holdBackPartial(from int) {
	for i := len(w.buf) - 1; i >= max(from, len(w.buf)-utf8.UTFMax); i-- {
		if utf8.RuneStart(w.buf[i]) {
			if !utf8.FullRune(w.buf[i:]) {
				w.buf, w.partial = w.buf[:i], append(w.partial, w.buf[i:]...)
			}
			return
		}
	}
}

// repair reads each byte that is not part of a UTF-8 character as Windows-1252, which includes the
// letters of Latin-1. Going byte by byte also serves files that were pasted together from both.
func (d *document) repair(from int) {
	raw := bytes.Clone(d.buf[from:])
	d.buf = d.buf[:from]
	var repaired []int
	for len(raw) > 0 {
		r, size := utf8.DecodeRune(raw)
		if r == utf8.RuneError && size == 1 {
			if r = charmap.Windows1252.DecodeByte(raw[0]); r == utf8.RuneError {
				r = rune(raw[0])
			}
			repaired = append(repaired, len(d.buf))
		}
		d.buf, raw = utf8.AppendRune(d.buf, r), raw[size:]
	}
	at := d.offset + int64(repaired[0])
	if d.opts.Strict {
		d.err = d.located(at, "bytes that are not UTF-8; convert the file, or drop --strict to read them as Windows-1252")
		return
	}
	r, _ := utf8.DecodeRune(d.buf[repaired[0]:])
	d.note(at, warnEncoding, string(r)).Count += len(repaired) - 1
}

// failure returns what stopped the text short of its end, if anything did.
func (w *window) failure() error {
	if errors.Is(w.err, io.EOF) {
		return nil
	}
	return w.err
}

type byteSet [256]bool

// prefix returns how many leading bytes of text are in the set.
func (set *byteSet) prefix(text []byte) int {
	n := 0
	for t := text; len(t) >= 4 && set[t[0]] && set[t[1]] && set[t[2]] && set[t[3]]; t = t[4:] {
		n += 4
	}
	for n < len(text) && set[text[n]] {
		n++
	}
	return n
}

// allBut returns the set of all bytes but the control characters and those given.
func allBut(excluded string) *byteSet {
	set := only(excluded)
	for c := range set {
		set[c] = c >= ' ' && !set[c]
	}
	return set
}

func only(members string) *byteSet {
	var set byteSet
	for _, c := range []byte(members) {
		set[c] = true
	}
	return &set
}
