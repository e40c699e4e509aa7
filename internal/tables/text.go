package tables

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	rdfreader "github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/spill"
)

// readText returns the whole file, unpacked, and in UTF-8 if it says or shows what else it is in. The
// text lies in the file's memory.
func (r *reader) readText(declared string) (text string, _ error) {
	file, err := os.Open(r.Path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return "", err
	}
	err = rdfreader.Decompress(r.ctx, file, func(in *bufio.Reader) (err error) {
		text, err = r.decode(in, declared, int(info.Size()))
		return err
	})
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("it is cut short, perhaps by a broken download")
	}
	return text, err
}

// decode reads a text that is likely to have so many bytes.
func (r *reader) decode(in *bufio.Reader, declared string, size int) (_ string, err error) {
	head, _ := in.Peek(1024) // an error comes again with the next read
	from := rdfreader.WideEncoding(head)
	if from == nil && declared != "" {
		if from, err = rdfreader.Encoding(declared); err != nil {
			return "", fmt.Errorf("%s gives it the unknown encoding %q", PackageName, declared)
		}
	}
	var decoded io.Reader = in
	if from != nil && from != unicode.UTF8 {
		decoded = from.NewDecoder().Reader(in)
	}

	const step = 1 << 20
	text := spill.Grow[byte](r.memory.account, nil, size+1)
	for err == nil {
		var n int
		text = spill.Grow(r.memory.account, text, 1)
		n, err = decoded.Read(text[len(text):min(cap(text), len(text)+step)])
		if text = text[:len(text)+n]; r.ctx.Err() != nil {
			return "", r.ctx.Err()
		}
	}
	if !errors.Is(err, io.EOF) {
		return "", err
	}
	return strings.TrimLeft(unsafe.String(unsafe.SliceData(text), len(text)), "\uFEFF"), nil
}

// repairText reads as Windows-1252 a text that is not UTF-8.
func repairText(text string) string {
	if !utf8.ValidString(text) {
		text, _ = charmap.Windows1252.NewDecoder().String(text) // every byte has a reading
	}
	return text
}

var invisibles = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x00", "", "\x1a", "", "\uFEFF", "", "\u200b", "", "\u00a0", " ", "\u202f", " ")

// cleanText undoes what only a text's way through programs has made of it: spaces around it, the kind of
// line end, no-break spaces, and accents as separate characters.
func cleanText(text string) string {
	for i := range len(text) {
		if text[i] < ' ' || text[i] >= utf8.RuneSelf {
			text = norm.NFC.String(invisibles.Replace(repairText(text)))
			break
		}
	}
	return strings.TrimSpace(text)
}
