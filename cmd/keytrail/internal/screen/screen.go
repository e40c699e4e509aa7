// Package screen writes for people. The graph's text passes through [Clean] on its way, so it can
// never give a terminal an order.
package screen

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
	"golang.org/x/term"
)

// A Screen is standard output or standard error.
type Screen struct {
	File     io.Writer
	Terminal bool
	Colour   bool
	Width    int // in columns; 0 where there is no bound
	err      error
}

// Of returns the screen of a file. It has colours on a terminal, unless $NO_COLOR is set.
func Of(f *os.File) *Screen {
	s := &Screen{File: f, Terminal: term.IsTerminal(int(f.Fd()))}
	if s.Terminal {
		s.Colour = enableEscapes(f) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
		s.Width, _, _ = term.GetSize(int(f.Fd()))
	}
	return s
}

// Line writes a line of text that is clean already.
func (s *Screen) Line(format string, args ...any) {
	if s.err == nil {
		_, s.err = fmt.Fprintf(s.File, format+"\n", args...)
	}
}

// Say writes a message that may quote the graph or a file, and may have several lines.
func (s *Screen) Say(format string, args ...any) {
	s.Line("%s", escape(fmt.Sprintf(format, args...), "\n\t"))
}

// Err returns the first error that Line or Say has met.
func (s *Screen) Err() error { return s.err }

// Copy writes a document as it is, but to a terminal with its control characters escaped. JSON,
// N-Quads and Turtle read such escapes back as the same text.
func (s *Screen) Copy(document io.Reader) error {
	if !s.Terminal {
		_, err := io.Copy(s.File, document)
		return err
	}
	lines := bufio.NewScanner(document)
	lines.Buffer(nil, math.MaxInt)
	for s.err == nil && lines.Scan() {
		s.Say("%s", lines.Text())
	}
	return cmp.Or(lines.Err(), s.err)
}

// A Style is a Select Graphic Rendition code.
type Style string

// The styles, from the eight colours that every theme keeps legible.
const (
	Bold    Style = "1"
	Faint   Style = "2"
	Literal Style = "32"
	Edge    Style = "36"
	Match   Style = "1;4;33"
)

// Paint returns clean text in a style, if the screen has colours.
func (s *Screen) Paint(style Style, text string) string {
	if !s.Colour || text == "" || style == "" {
		return text
	}
	return "\x1b[" + string(style) + "m" + text + "\x1b[0m"
}

// Columns returns the width of clean text, painted or not.
func Columns(text string) int {
	width := 0
	for text != "" {
		plain, code, _ := strings.Cut(text, "\x1b[")
		_, text, _ = strings.Cut(code, "m")
		width += uniseg.StringWidth(plain)
	}
	return width
}

// Clean returns text on one line, with escapes for all that a terminal would act on.
func Clean(text string) string { return escape(text, "") }

func escape(text, kept string) string {
	unsafe := func(r rune) bool {
		return (unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)) && !strings.ContainsRune(kept, r)
	}
	if utf8.ValidString(text) && !strings.ContainsFunc(text, unsafe) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		switch at := strings.IndexRune("\n\r\t", r); {
		case !unsafe(r):
			b.WriteRune(r)
		case at >= 0:
			b.WriteString(`\` + "nrt"[at:at+1])
		default:
			fmt.Fprintf(&b, `\u%04X`, r)
		}
	}
	return b.String()
}

// Clip cuts clean text to a width, and marks the cut.
func Clip(text string, width int) string {
	used, cut := 0, 0
	for g := uniseg.NewGraphemes(text); g.Next(); {
		if used += g.Width(); used > width {
			return text[:cut] + "…"
		} else if used < width {
			_, cut = g.Positions()
		}
	}
	return text
}

// Number returns n with its thousands marked.
func Number[N int | int64 | uint64](n N) string {
	digits := strconv.FormatUint(uint64(n), 10)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Count returns "1 file" or "1,200 files".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Number(n) + " " + noun
}

// Bytes returns a size as people write it.
func Bytes(n int64) string {
	size, unit := float64(n)/1000, 0
	for ; size >= 1000 && unit < 3; unit++ {
		size /= 1000
	}
	return fmt.Sprintf("%.1f %cB", size, "kMGT"[unit])
}
