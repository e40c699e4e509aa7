package reader

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const byteOrderMark = "\uFEFF"

var xmlEncoding = regexp.MustCompile(`^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']`)

// decode returns a document's text as UTF-8, without a byte-order mark, as far as the document says
// what it is in. The window repairs what is left.
func (d *document) decode(in *bufio.Reader) (io.Reader, error) {
	head, _ := in.Peek(in.Size()) // an error comes again with the next read
	if bytes.HasPrefix(head, []byte(byteOrderMark)) {
		_, err := in.Discard(len(byteOrderMark))
		return in, err
	}
	if wide := WideEncoding(head); wide != nil {
		return d.transcode(in, wide), nil
	}
	if d.charset != "" {
		return d.decodeAsTold(in)
	}
	match := xmlEncoding.FindSubmatch(head[:min(len(head), 200)])
	if match == nil {
		return in, nil
	}
	label := strings.ToLower(string(match[1]))
	switch declared, err := htmlindex.Get(label); {
	case declared == unicode.UTF8, strings.HasSuffix(label, "ascii"):
		return in, nil
	case strings.HasPrefix(label, "utf-16"), strings.HasPrefix(label, "utf-32"):
		d.note(0, warnDeclaration, label) // or the declaration could not have been read as ASCII
		return in, nil
	case err != nil || declared == encoding.Replacement:
		return nil, d.refuse("XML in the unknown encoding " + quote(label) + "; convert it to UTF-8")
	case declared == charmap.Windows1252: // which is also what ISO-8859-1 has come to mean
		return d.decodeLatin(in, label)
	default:
		return d.transcode(in, declared), nil
	}
}

func (d *document) decodeAsTold(in io.Reader) (io.Reader, error) {
	switch told, err := Encoding(d.charset); {
	case err != nil:
		return nil, d.located(nowhere, err.Error())
	case told == unicode.UTF8:
		return in, nil
	default:
		return d.transcode(in, told), nil
	}
}

// Encoding returns the encoding that the charset of a media type names.
func Encoding(charset string) (encoding.Encoding, error) {
	switch label := strings.ToLower(charset); label {
	case "us-ascii", "ascii":
		return unicode.UTF8, nil
	case "utf-32", "utf-32be":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM), nil
	case "utf-32le":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), nil
	}
	named, err := htmlindex.Get(charset)
	if err != nil || named == encoding.Replacement {
		return nil, errors.New("the charset " + quote(charset) + " is not known; convert the text to UTF-8")
	}
	return named, nil
}

// decodeLatin doubts the declaration, which editors leave in place when they save a file as UTF-8.
// Accented Latin-1 text is hardly ever valid UTF-8 by chance.
func (d *document) decodeLatin(in io.Reader, label string) (io.Reader, error) {
	const searched = 1 << 20
	head, err := io.ReadAll(io.LimitReader(in, searched))
	if err != nil {
		return nil, d.unreadable(err)
	}
	whole := io.MultiReader(bytes.NewReader(head), in)
	tags := head[:bytes.LastIndexByte(head, '>')+1] // so as not to end within a character
	if !d.opts.Strict && utf8.Valid(tags) && utf8.RuneCount(tags) < len(tags) {
		d.note(0, warnDeclaration, label)
		return whole, nil
	}
	return d.transcode(whole, charmap.Windows1252), nil
}

func (d *document) transcode(in io.Reader, from encoding.Encoding) io.Reader {
	d.transcoded = true
	return transform.NewReader(in, from.NewDecoder())
}

// noteUndecodable looks in newly read text for U+FFFD, a decoder's only sign of a bad byte.
func (d *document) noteUndecodable(from int) {
	if text, mark := d.buf[from:], []byte("\uFFFD"); bytes.Contains(text, mark) {
		d.note(d.offset+int64(from+bytes.Index(text, mark)), warnUndecodable, "").Count += bytes.Count(text, mark) - 1
	}
}

// WideEncoding recognises UTF-16 and UTF-32 by their byte-order marks, or else by the zero bytes
// in the ASCII characters with which every RDF syntax begins.
func WideEncoding(head []byte) encoding.Encoding {
	var shape [4]byte
	for i, c := range head[:min(len(head), len(shape))] {
		if shape[i] = 'a'; c == 0 {
			shape[i] = '0'
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte("\xFF\xFE\x00\x00")), string(shape[:]) == "a000":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(head, []byte("\x00\x00\xFE\xFF")), string(shape[:]) == "000a":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case bytes.HasPrefix(head, []byte("\xFF\xFE")), string(shape[:]) == "a0a0":
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(head, []byte("\xFE\xFF")), string(shape[:]) == "0a0a":
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
