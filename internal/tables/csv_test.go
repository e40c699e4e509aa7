package tables

import (
	"bytes"
	"compress/gzip"
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const clean = "id,name,price,sold\n1,Zoë,1234.5,2024-01-31\n2,\"Roy, Jr.\",7,2024-02-03\n3,Ann,,\n"

func TestFilesAsPeopleSaveThem(t *testing.T) {
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	must(zip.Write([]byte(clean)))
	mustDo(zip.Close())
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	german := "id;name;price;sold\n1;Zoë;1.234,50 €;31.01.2024\n2;Roy, Jr.;7,00 €;03.02.2024\n3;Ann;;\n"
	want := graphOf(t, folder{"t.csv": clean}.read(t))
	for name, text := range map[string]string{
		"crlf.csv": swap("\n", "\r\n"), "cr.csv": swap("\n", "\r"), "crcrlf.csv": swap("\n", "\r\r\n"), "bom.csv": "\uFEFF" + clean,
		"no last line end.csv": strings.TrimSpace(clean), "gzip.csv.gz": packed.String(), "german.CSV": german,
		"sep line.csv":       "sep=;\n" + german,
		"tabs.tsv":           swap("Roy, ", "Roy, ", ",", "\t"),
		"pipes.csv":          swap("Roy, ", "Roy, ", ",", "|"),
		"spaces.csv":         swap("Roy, ", "Roy, ", ",", " , "),
		"1252.csv":           must(charmap.Windows1252.NewEncoder().String(german)),
		"utf-16.csv":         must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)),
		"decomposed.csv":     swap("ë", "e\u0308"),
		"dollars.csv":        swap("1234.5", `"$1,234.50"`, ",7,", ",$7.00,"),
		"per cent.csv":       swap("1234.5", "1234.5%", ",7,", ",7 %,"),
		"month first.csv":    swap("2024-01-31", "1/31/2024", "2024-02-03", "2/3/2024"),
		"month names.csv":    swap("2024-01-31", "31 Jan 2024", "2024-02-03", `"February 3, 2024"`),
		"midnight.csv":       swap("-31", "-31 00:00:00.000", "-03", "-03 00:00"),
		"nulls.csv":          swap("Ann,,", "Ann,NA,NULL"),
		"title.csv":          "Sales, by day\n\n" + clean,
		"padded title.csv":   "Sales,,,\n,,,\n" + clean,
		"details.csv":        "Exported:,2024-05-01\nBy:,Ann\n\n" + clean,
		"groups.csv":         "Who,,What,\n" + clean,
		"units.csv":          swap("sold\n", "sold\n,,(USD),(day)\n"),
		"footer.csv":         clean + "\nSource: the till\n",
		"total.csv":          clean + "Total,,1241.5,\n",
		"empty rows.csv":     swap("\n2", "\n\n,,,\n  \n2") + ",,,\n",
		"empty columns.csv":  "," + strings.TrimSuffix(swap("\n", ",\n,"), ","),
		"last separator.csv": swap("sold\n", "sold\n", "\n", ",\n"),
		"header again.csv":   swap("\n3", "\nid,name,price,sold\n3"),
		"short row.csv":      swap("Ann,,", "Ann"),
		"unquoted.csv":       swap(`"`, ""),
		"sorted.csv":         "id,name,price,sold\n3,Ann,,\n2,\"Roy, Jr.\",7,2024-02-03\n1,Zoë,1234.5,2024-01-31\n",
	} {
		_, extension, _ := strings.Cut(name, ".")
		if diff := differences(want, graphOf(t, folder{"t." + extension: text}.read(t))); diff != nil {
			t.Errorf("%s:\n%s", name, strings.Join(diff, "\n"))
		}
	}
}

func TestCells(t *testing.T) {
	for _, c := range []struct{ name, text, want, warning string }{
		{"codes", "a,b,c\n007,1234567890123456789,+4930123456\n12,5,+4930123457", "a:string b:string c:string / 007 1234567890123456789 +4930123456 / 12 5 +4930123457", ""},
		{"Namibia", "iso,n\nNA,NA\nDE,4\nNULL,-", "iso:string n:integer / NA _ / DE 4 / _ _", ""},
		{"versions", "app,version\na,1.10\nb,1.1", "app:string version:string / a 1.10 / b 1.1", ""},
		{"booleans", "a,b\nTRUE,yes\nfalse,no", "a:boolean b:string / true yes / false no", ""},
		{"instants", "a\n2024-01-31\n2024-02-01 10:00", "a:dateTime / 2024-01-31T00:00:00 / 2024-02-01T10:00:00", ""},
		{"huge", "a\n1e40\n2.5", "a:double / 1.0E40 / 2.5", ""},
		{"one stray", "a\n1\n2\n3\n4\nfive", "a:string / 1 / 2 / 3 / 4 / five", `:6: "five" column "a" of "t" stays text`},
		{"two currencies", "a,b\nx,$5\ny,€6", "a:string b:string / x $5 / y €6", ""},
		{"units", "a,b\nx,5 kg\ny,6 kg", "a:string b:string / x 5 kg / y 6 kg", "have a unit"},
		{"day or month", "a,due\nx,01/02/2024\ny,03/04/2024", "a:string due:string / x 01/02/2024 / y 03/04/2024", `column "due" of "t" stays text, since its dates can be read day first or month first; in datapackage.json`},
		{"one date settles it", "a,due\nx,01/02/2024\ny,13/04/2024", "a:string due:date / x 2024-02-01 / y 2024-04-13", ""},
		{"short years", "a,due\nx,31/01/24", "a:string due:date / x 2024-01-31", "two digits"},
		{"Excel's days", "a,due date\nx,45322", "a:string due date:integer / x 45322", "count of days"},
		{"thousands or not", "a;b\nx;1.234\ny;5", "a:string b:string / x 1.234 / y 5", `"decimalChar"`},
		{"a column settles it", "a;b\n1,5;1.234\n2;5", "a:decimal b:integer / 1.5 1234 / 2 5", ""},
		{"thousands among commas", "a,b\nx,\"1,234\"\ny,5", "a:string b:integer / x 1234 / y 5", ""},
		{"names", "a,,a,a 2,a\nx,1,y,z,w", "a:string column 2:integer a 3:string a 2:string a 4:string / x 1 y z w", ""},
		{"an index without a name", ",a\n0,x\n1,y", "column 1:integer a:string / 0 x / 1 y", ""},
		{"years across", "land,2019,2020\nx,5,6\ny,7,8", "land:string 2019:integer 2020:integer / x 5 6 / y 7 8", ""},
		{"no header", "7,x,2.5\n9,y,3", "column 1:integer column 2:string column 3:decimal / 7 x 2.5 / 9 y 3", "no header"},
		{"only a header", "a,b\n", "a:string b:string", ""},
		{"only words", "Staff\n\na,b,c\nx,,\ny,z,w\nv,,", "a:string b:string c:string / x _ _ / y z w / v _ _", "above"},
		{"a sparse last row", "a,b,c,d\nx,1,2,3\ny,,,", "a:string b:integer c:integer d:integer / x 1 2 3 / y _ _ _", ""},
		{"sparse rows", "a,b,c,d,e\nx,,,,\ny,z,,,", "a:string b:string c:string d:string e:string / x _ _ _ _ / y z _ _ _", ""},
		{"a firm called Total", "firm,land,n\nShell,NL,1\nTotal,FR,2", "firm:string land:string n:integer / Shell NL 1 / Total FR 2", ""},
		{"Total as the last firm", "firm,n\nShell,1\nBP,4\nTotal,2", "firm:string n:integer / Shell 1 / BP 4 / Total 2", ""},
		{"a total", "firm,n\nShell,1\nBP,4\nTotal,5", "firm:string n:integer / Shell 1 / BP 4", `:4: "Total 5"`},
		{"figures of versions", "version share,phone\n1.50,555.1234", "version share:decimal phone:string / 1.5 555.1234", ""},
		{"one column", "name\nRoy, Ann\nLee, Bo", "name:string / Roy, Ann / Lee, Bo", ""},
		{"one column of numbers", "n\n1,5\n2,25", "n:decimal / 1.5 / 2.25", ""},
		{"quotes", "a,b\n\"x\ny\",\"say \"\"hi\"\"\"\n5\" disk,\"Heroes\" (live)\nz,\"a \\\"b\\\" c\"", "a:string b:string / x\ny say \"hi\" / 5\" disk \"Heroes\" (live) / z a \"b\" c", ""},
		{"an open quote", "a,b\n\"x,1\ny,2\n", "a:string b:integer / \"x 1 / y 2", ":2 a quotation mark"},
		{"another encoding", "a,b\n\xcd\xe8\xe1\xe0,1", "a:string b:integer / Íèáà 1", "not in UTF-8"},
		{"a comma in a text", "id,street,city\n1,Elm,Rome\n2,Oak, 67,Rio\n3,Ash,Oslo", "id:integer street:string city:string / 1 Elm Rome / 2 Oak, 67 Rio / 3 Ash Oslo", ":3 a row of \"t\" has more cells"},
		{"a comma in one of two", "id,street,city,n\n1,Elm,Rome,4\n2,Oak,Old,Rio,5\n3,Ash,Oslo,6", "id:integer street:string city:string n:integer / 1 Elm Rome 4 / 2 _ _ 5 / 3 Ash Oslo 6", "column is sure"},
		{"a comma in a number", "id,n,city\n1,5,Rome\n2,1,234,Rio\n3,6,Oslo", "id:integer n:integer city:string / 1 5 Rome / 2 _ _ / 3 6 Oslo", "column is sure"},
		{"a comma in every row", "id,street,n\n1,Elm, 4,7\n2,Oak, 67,8", "id:integer street:string n:integer / 1 Elm, 4 7 / 2 Oak, 67 8", "more cells"},
		{"a cell too few", "id,a,b\n1,x,y\n2,x\n3,x,y", "id:integer a:string b:string / 1 x y / 2 x _ / 3 x y", ":3 a row of \"t\" has fewer cells"},
	} {
		t.Run(c.name, func(t *testing.T) {
			file := folder{"t.csv": c.text}.read(t)[0]
			if got := grid(file.Tables[0]); got != c.want {
				t.Errorf("got  %q\nwant %q", got, c.want)
			}
			wantWarning(t, file, c.warning)
		})
	}
}

func TestTheLastCellDecidesTheTypeToo(t *testing.T) {
	files := folder{"t.csv": "k,n\n" + strings.Repeat("x,5\n", 3000) + "y,5b\n"}.read(t)
	if c := files[0].Tables[0].Column("n"); !strings.HasSuffix(string(c.Datatype), "#string") || c.Values != 3001 {
		t.Errorf("%d values of %s", c.Values, c.Datatype)
	}
	wantWarning(t, files[0], `:3002: "5b"`)
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		name, text, want string
		notTable         bool
	}{
		{"a.csv", "\n\n", "it is empty", true},
		{"a.csv", "<!DOCTYPE html><p>Sign in", "a web page", false},
		{"a.csv", "version https://git-lfs.github.com/spec/v1\n", "git lfs pull", false},
		{"a.csv.gz", "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03", "cut short", false},
		{"a.csv", strings.Repeat("a,", maxColumns+1), "limit of 16384 columns", false},
		{"a.csv", strings.Repeat("a,", 5000) + "\n" + strings.Repeat("a,", 5000) + strings.Repeat("\nx,", 5000), "nearly all of them empty", false},
		{"a.xls", oleMagic + "old", "save it as .xlsx or CSV", false},
		{"a.xlsx", oleMagic + "E\x00n\x00c\x00r\x00y\x00p\x00t\x00", "without a password", false},
		{"a.xlsx", zipMagic + "cut", "damaged or cut short", false},
		{"a.json", `{"name": "app", "files": ["a"]}`, "no list of records", true},
		{"a.json", `[1, 2]`, "no list of records", true},
		{"a.json", `[{"a": 1}, {"a":`, "cut short", false},
		{"a.jsonl", "{\"a\": 1}\n{\"a\": x}\n", "line 2: bad JSON", false},
		{"a.json", "[" + strings.Repeat(`{"a":`, 40), "nested deeper", false},
		{"a.db", "SQLite format 3\x00" + strings.Repeat("x", 100), "not a database", false},
		{"a.md", "a,b\n1,2\n", "no table", true},
	} {
		_, err := Open(t.Context(), filepath.Join(folder{c.name: c.text}.write(t), c.name), Options{})
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), c.name) || errors.Is(err, ErrNotTable) != c.notTable {
			t.Errorf("%s %.30q: %v, want %q", c.name, c.text, err, c.want)
		}
	}
}
