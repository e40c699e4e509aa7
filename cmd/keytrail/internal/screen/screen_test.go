package screen

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestClean(t *testing.T) {
	for text, want := range map[string]string{
		"Zoé 東京 👩‍🔬":         "Zoé 東京 👩‍🔬",
		"a\nb\rc\td":         `a\nb\rc\td`,
		"\x1b]0;title\a\x7f": `\u001B]0;title\u0007\u007F`,
		"\u009b2J\u202eevil": `\u009B2J\u202Eevil`,
		"\x9b2J":             "\uFFFD2J",
	} {
		if got := Clean(text); got != want {
			t.Errorf("%q is cleaned to %q", text, got)
		}
	}
}

func TestCopyEscapesOnlyForATerminal(t *testing.T) {
	const text = "a\u009b\u202e\x7f"
	for _, terminal := range []bool{false, true} {
		var out strings.Builder
		var back string
		if err := (&Screen{File: &out, Terminal: terminal}).Copy(strings.NewReader(`"` + text + "\"\n")); err != nil {
			t.Fatal(err)
		}
		if err := json.Unmarshal([]byte(out.String()), &back); err != nil || back != text || strings.Contains(out.String(), text) == terminal {
			t.Errorf("terminal %v: wrote %q, which reads as %q, %v", terminal, &out, back, err)
		}
	}
}

func TestTableLinesUpWideCharacters(t *testing.T) {
	var out strings.Builder
	table := (&Screen{File: &out}).Table("a", "b")
	table.Row("東京", "1")
	table.Row("x\n", "")
	table.Flush()
	table.Row("longer", "2")
	if want := "a     b\n────  ─\n東京  1\nx\\n\nlonger  2\n"; out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}

func TestSpelling(t *testing.T) {
	for _, c := range [][2]string{
		{Number(999), "999"}, {Number(1234567), "1,234,567"}, {Count(1, "row"), "1 row"}, {Count(0, "row"), "0 rows"},
		{Bytes(2_500_000), "2.5 MB"}, {Clip("abcd", 4), "abcd"}, {Clip("abcde", 4), "abc…"}, {Clip("東京都", 4), "東…"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
