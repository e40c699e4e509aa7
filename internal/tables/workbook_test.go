package tables

import (
	"archive/zip"
	"bytes"
	"io"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

func workbookOf(rows [][]any, adjust func(book *excelize.File)) string {
	book := excelize.NewFile()
	defer book.Close()
	for i, row := range rows {
		mustDo(book.SetSheetRow("Sheet1", "A"+strconv.Itoa(i+1), &row))
	}
	if adjust != nil {
		adjust(book)
	}
	return must(book.WriteToBuffer()).String()
}

func formats(codes ...string) func(*excelize.File) {
	return func(book *excelize.File) {
		for i, code := range codes {
			column := string(rune('A' + i))
			mustDo(book.SetCellStyle("Sheet1", column+"2", column+"9", must(book.NewStyle(&excelize.Style{CustomNumFmt: &code}))))
		}
	}
}

func TestWorkbooks(t *testing.T) {
	for _, c := range []struct {
		name   string
		rows   [][]any
		adjust func(*excelize.File)
		want   string
	}{
		{"formats", [][]any{{"a", "b", "c", "d", "e", "f", "g"}, {45322, 45322.4375, 0.75, 1234.5678, 0.125, 7, 3}, {59, 61, 1.5, 0.1 + 0.2, 1, 12, 4}},
			formats("m/d/yy", "dd.mm.yyyy hh:mm", "[h]:mm", `[Red]#,##0 "days"`, "0%", "000", "[$-409]0.0\\h"),
			"a:date b:dateTime c:string d:decimal e:decimal f:string g:integer / 2024-01-31 2024-01-31T10:30:00 18:00:00 1234.5678 0.125 007 3 / " +
				"1900-02-28 1900-03-01T00:00:00 36:00:00 0.3 1 012 4"},
		{"1904", [][]any{{"a"}, {43860}}, func(book *excelize.File) {
			formats("d-mmm-yy")(book)
			mustDo(book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)}))
		}, "a:date / 2024-01-31"},
		{"numbers beside texts", [][]any{{"a", "b", "c"}, {1.234, "1,5", true}, {5, "2,25", false}}, nil, "a:decimal b:decimal c:boolean / 1.234 1.5 true / 5 2.25 false"},
		{"merged cells", [][]any{{"Report"}, {"id", "Place"}, {nil, "land", "city"}, {1, "Peru", "Lima"}, {2, nil, "Cusco"}, {3, "Monaco"}}, func(book *excelize.File) {
			for _, corners := range [][2]string{{"A1", "C1"}, {"A2", "A3"}, {"B2", "C2"}, {"B4", "B5"}, {"B6", "C6"}} {
				mustDo(book.MergeCell("Sheet1", corners[0], corners[1]))
			}
		}, "id:integer land:string city:string / 1 Peru Lima / 2 Peru Cusco / 3 Monaco Monaco"},
		{"an empty second sheet", [][]any{{}, {nil, "a"}, {nil, 1}}, func(book *excelize.File) { must(book.NewSheet("Sheet2")) }, "a:integer / 1"},
	} {
		table := folder{"t.xlsx": workbookOf(c.rows, c.adjust)}.read(t)[0].Tables[0]
		if got := grid(table); got != c.want || table.Name != "t" {
			t.Errorf("%s: %s\ngot  %q\nwant %q", c.name, table.Name, got, c.want)
		}
	}
}

// rewritten returns a workbook with its first sheet replaced.
func rewritten(workbook string, write func(to io.Writer, sheet string)) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, member := range must(zip.NewReader(strings.NewReader(workbook), int64(len(workbook)))).File {
		if strings.HasSuffix(member.Name, "/sheet1.xml") {
			write(must(archive.Create(member.Name)), string(must(io.ReadAll(must(member.Open())))))
		} else {
			mustDo(archive.Copy(member))
		}
	}
	mustDo(archive.Close())
	return out.String()
}

func TestAFormulaGivesItsStoredValue(t *testing.T) {
	book := rewritten(workbookOf([][]any{{"a", "b"}, {41, 42}}, nil), func(to io.Writer, sheet string) {
		must(io.WriteString(to, strings.Replace(sheet, "<v>42", "<f>A2*9</f><v>42", 1)))
	})
	if got := grid(folder{"t.xlsx": book}.read(t)[0].Tables[0]); got != "a:integer b:integer / 41 42" {
		t.Error(got)
	}
}

func TestBadWorkbooks(t *testing.T) {
	small := workbookOf([][]any{{strings.Repeat("long ", 6000)}, {1}, {2}}, nil)
	rows := func(row string, n int) func(io.Writer, string) {
		return func(to io.Writer, sheet string) {
			before, after, _ := strings.Cut(sheet, "</sheetData>")
			must(io.WriteString(to, before+strings.Repeat(row, n)+"</sheetData>"+after))
		}
	}
	for want, write := range map[string]func(io.Writer, string){
		"cut short":                func(to io.Writer, sheet string) { must(io.WriteString(to, sheet[:strings.LastIndex(sheet, "<row")])) },
		"expands past the limit":   rows(strings.Repeat(" ", 1<<20), 100),
		"\": it expands past":      rows(`<row><c t="s"><v>0</v></c></row>`, 4000),
		"nearly all of them empty": rows(`<row><c r="XFD9"><v>1</v></c></row>`, 2000),
	} {
		if _, err := Open(t.Context(), filepath.Join(folder{"t.xlsx": rewritten(small, write)}.write(t), "t.xlsx"), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

func TestRealWorkbooks(t *testing.T) {
	got := map[string]string{}
	for _, f := range readFolder(t, fixture.Shared(t, "tables", "sheets")) {
		for _, table := range f.Tables {
			got[f.stem()+" "+table.Name] = strconv.Itoa(table.Rows) + " " + grid(table)
		}
	}
	for name, want := range map[string]string{
		"deaths arts":  "10 Name:string Profession:string Age:integer Has kids:boolean Date of birth:date Date of death:date / David Bowie musician 69 true 1947-01-08 2016-01-10 /",
		"deaths other": "10 Name:string", "datasets quakes": "1000 lat:decimal long:decimal depth:integer", "embedded-chartsheet iris": "150 Sepal.Length:decimal",
		"geometry geometry": "3 B3:string C3:string D3:string / B4 C4 D4", "empty-sheets header_only": "0 var1:string var2:string",
		"dates-1900-LibreOffice dates-1900-LibreOffice":         "1 column 1:date",
		"dates-leap-year-1900-xlsx for_testing":                 "7 dttm:dateTime dttm_string:string expect_success:boolean / 1900-01-01T08:00:00 1900-01-01 08:00:00",
		"unnamed-duplicated-columns unnamed-duplicated-columns": "2 column 1:integer var2:string column 3:decimal var2 2:string",
	} {
		if !strings.HasPrefix(got[name], want) {
			t.Errorf("%s:\ngot  %.200q\nwant %q", name, got[name], want)
		}
	}
}
