package tables

import (
	"strings"
	"testing"
)

func TestRecordsHoweverTheyAreWrapped(t *testing.T) {
	const a, b = `{"id":1,"name":" Ann","born":"1990-01-31"}`, `{"name":"Bo","id":2,"born": NaN}`
	for name, text := range map[string]string{
		"t.json": "[" + a + "," + b + "]", "t.jsonl": a + "\r\n\r\n" + b, "t.ndjson": "\uFEFF" + a + b, "t.JSON": `{"n":2,"data":{"items":[` + a + "," + b + "]}}",
	} {
		table := folder{name: text}.read(t)[0].Tables[0]
		if got, want := table.Name+" "+grid(table), "t id:integer name:string born:date / 1  Ann 1990-01-31 / 2 Bo _"; got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestNestedObjectsAndArrays(t *testing.T) {
	files := folder{"shop.json": `{"books": [
		{"id": 7, "tags": ["sea", "war"], "shelf_ids": [1, 2, 9], "author": {"id": 1, "name": "Ann"}, "parts": [{"id": 1, "pages": 5}, {"id": 2, "pages": 6}]},
		{"id": 8, "tags": [], "author": {"id": 1, "name": "Ann"}, "parts": [{"id": 1, "pages": 9}], "isbn": 12345678901234567890}],
		"shelves": [{"shelf_id": 1}, {"shelf_id": 2}]}`}.read(t)
	var want []string
	for line := range strings.Lines(`@books/7 @books#tags "sea"
@books/7 @books#tags "war"
@books/8 @books#isbn 12345678901234567890^integer
@books/7 @books#ref-author @books.author/1
@books/8 @books#ref-author @books.author/1
@books.author label "author"
@books/7 @books#ref-parts @books.parts/7;2
@books.parts/8;1 @books.parts#pages 9^integer
@books/7 @books#ref-shelf_ids @shelves/2
not @books/7 @books#ref-shelf_ids @shelves/9`) {
		want = append(want, strings.ReplaceAll(strings.TrimSpace(line), "@", "shop.json/"))
	}
	wantStated(t, files, want...)
	if authors := files[0].Tables[1]; authors.Rows != 1 {
		t.Errorf("%s has %d rows", authors.Name, authors.Rows)
	}
}
