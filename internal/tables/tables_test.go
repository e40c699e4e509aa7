package tables

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
)

const testBase = "x:/"

// A folder holds the text of each file.
type folder map[string]string

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func mustDo(err error) { must(0, err) }

func (f folder) write(t testing.TB) (dir string) {
	dir = t.TempDir()
	for name, text := range f {
		mustDo(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644))
	}
	return dir
}

func (f folder) read(t testing.TB) []*File { return readFolder(t, f.write(t)) }

func readFolder(t testing.TB, dir string) (files []*File) {
	t.Helper()
	opts := Options{Base: testBase}
	if _, err := os.Stat(filepath.Join(dir, PackageName)); err == nil {
		opts.Package = must(ReadPackage(filepath.Join(dir, PackageName), os.ReadFile))
	}
	for _, entry := range must(os.ReadDir(dir)) {
		if entry.Name() == PackageName {
			continue
		}
		file, err := Open(t.Context(), filepath.Join(dir, entry.Name()), opts)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, file)
	}
	mustDo(Connect(t.Context(), files))
	return files
}

func readPath(t testing.TB, path string) []*File {
	t.Helper()
	file, err := Open(t.Context(), path, Options{Base: testBase})
	if err != nil {
		t.Fatal(err)
	}
	mustDo(Connect(t.Context(), []*File{file}))
	return []*File{file}
}

// graphOf returns the distinct statements, sorted, as in `orders/1 orders#qty 3^integer`.
func graphOf(t testing.TB, files []*File) []string {
	t.Helper()
	short := strings.NewReplacer(testBase, "", rdf.NamespaceRDF, "", rdf.NamespaceRDFS, "", rdf.NamespaceSKOS, "", rdf.NamespaceXSD, "")
	lines := map[string]bool{}
	for _, f := range files {
		mustDo(f.Statements(t.Context(), func(float64) {}, func(q rdf.Quad) error {
			object := string(q.O)
			if datatype := q.O.Datatype(); datatype != "" && datatype != rdf.XSDString {
				if object = q.O.Value() + "^" + string(datatype); !rdf.WellTyped(q.O.Value(), datatype) {
					t.Errorf("%s is not of its type", q.O)
				}
			}
			lines[short.Replace(fmt.Sprint(q.S, " ", q.P, " ", object))] = true
			return nil
		}))
	}
	return slices.Sorted(maps.Keys(lines))
}

func wantStated(t testing.TB, files []*File, want ...string) {
	t.Helper()
	graph := graphOf(t, files)
	for _, line := range want {
		if line, unwanted := strings.CutPrefix(line, "not "); unwanted == slices.ContainsFunc(graph, func(s string) bool { return s == line || unwanted && strings.HasPrefix(s, line) }) {
			t.Errorf("%s: stated is %t in\n%s", line, unwanted, strings.Join(graph[:min(len(graph), 60)], "\n"))
		}
	}
}

// differences returns the lines that only one of two graphs has.
func differences(a, b []string) (lines []string) {
	for _, line := range a {
		if _, found := slices.BinarySearch(b, line); !found {
			lines = append(lines, "- "+line)
		}
	}
	for _, line := range b {
		if _, found := slices.BinarySearch(a, line); !found {
			lines = append(lines, "+ "+line)
		}
	}
	return lines
}

// grid spells a table as "a:integer b:string / 1 x / 2 _", with _ for a missing value.
func grid(t *Table) string {
	var header []string
	for _, c := range t.Columns {
		header = append(header, c.Name+":"+strings.TrimPrefix(string(c.Datatype), rdf.NamespaceXSD))
	}
	rows := []string{strings.Join(header, " ")}
	for row := range t.size {
		values, _ := t.values(nil, t.Columns, row)
		rows = append(rows, strings.ReplaceAll(strings.Join(values, " "), absent, "_"))
	}
	return strings.Join(rows, " / ")
}

// wantWarning wants a warning that has the text, or with "" none.
func wantWarning(t testing.TB, f *File, text string) {
	t.Helper()
	var all []string
	for _, w := range f.Warnings() {
		all = append(all, w.Place("")+" "+w.Kind)
	}
	if said := strings.Join(all, "\n"); !strings.Contains(said, text) || text == "" && said != "" {
		t.Errorf("warned of %q, want %q", said, text)
	}
}

func TestTheMapping(t *testing.T) {
	got := graphOf(t, folder{
		"Order Lines.csv": "order id,item#,qty\nA/1,1,2\nA/1,2,\n",
		"orders.csv":      "order id,Order,due\nA/1,First,2024-01-31\n",
	}.read(t))
	want := strings.Split(`Order%20Lines label "Order Lines"
Order%20Lines#item%23 label "item#"
Order%20Lines#order%20id label "order id"
Order%20Lines#qty label "qty"
Order%20Lines#ref-order%20id label "order id"
Order%20Lines/A%2F1;1 Order%20Lines#item%23 1^integer
Order%20Lines/A%2F1;1 Order%20Lines#order%20id "A/1"
Order%20Lines/A%2F1;1 Order%20Lines#qty 2^integer
Order%20Lines/A%2F1;1 Order%20Lines#ref-order%20id orders/A%2F1
Order%20Lines/A%2F1;1 type Order%20Lines
Order%20Lines/A%2F1;2 Order%20Lines#item%23 2^integer
Order%20Lines/A%2F1;2 Order%20Lines#order%20id "A/1"
Order%20Lines/A%2F1;2 Order%20Lines#ref-order%20id orders/A%2F1
Order%20Lines/A%2F1;2 type Order%20Lines
orders label "orders"
orders#Order hiddenLabel "name"
orders#Order label "Order"
orders#due label "due"
orders#order%20id label "order id"
orders/A%2F1 orders#Order "First"
orders/A%2F1 orders#due 2024-01-31^date
orders/A%2F1 orders#order%20id "A/1"
orders/A%2F1 type orders`, "\n")
	if diff := differences(want, got); diff != nil {
		t.Error(strings.Join(diff, "\n"))
	}
}

func TestFilesOfOneNameStayApart(t *testing.T) {
	wantStated(t, folder{"a.csv": "id,x\n1,p\n", "a.json": `[{"id":1,"x":"q"}]`}.read(t), `a.csv/a/1 a.csv/a#x "p"`, `a.json/a/1 a.json/a#x "q"`)
}

// FuzzOpen wants any text to be refused, or read into statements that are well typed. Its seeds are
// strung together at random from the pieces that the readers tell apart.
func FuzzOpen(f *testing.F) {
	random := rand.New(rand.NewPCG(1, 1))
	cells := strings.Split(`||||id|t_id|name|parent|1|2|007|1.5|1,5|1.234|$3|NA|NULL|Total|(kg)|x| y|"|""|"a,b"|true|2020|1/2/2024|2024-01-31 10:00:00.5Z|`+"\xff", "|")
	var value func(depth int) string
	value = func(depth int) string {
		var items []string
		kind := random.IntN(3 + 3*depth)
		for i := random.IntN(4); i > 0 && kind < 3; i-- {
			if items = append(items, value(depth+1)); kind > 0 {
				items[len(items)-1] = fmt.Sprintf("%q:%s", cells[3+random.IntN(5)], items[len(items)-1])
			}
		}
		return []string{"[" + strings.Join(items, ",") + "]", "{" + strings.Join(items, ",") + "}", "{" + strings.Join(items, ",") + "}",
			"1", "2", "null", "1e999", `"x"`, `""`, `"1,5"`, "true"}[min(kind, 3+random.IntN(8))]
	}
	for range 150 {
		var text strings.Builder
		separator := []string{",", ";", "\t"}[random.IntN(3)]
		for range random.IntN(30) {
			text.WriteString(cells[random.IntN(len(cells))] + []string{separator, separator, separator, "\n", "\n", "\n\n"}[random.IntN(6)])
		}
		f.Add(text.String(), false)
		f.Add(value(0), true)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string, isJSON bool) {
		path := filepath.Join(dir, map[bool]string{false: "t.csv", true: "t.json"}[isJSON])
		t.Logf("%q", text)
		mustDo(os.WriteFile(path, []byte(text), 0o644))
		if file, err := Open(t.Context(), path, Options{Base: testBase}); err == nil {
			mustDo(Connect(t.Context(), []*File{file}))
			graphOf(t, []*File{file})
			if _, _, err := WritePackage([]*File{must(Described(path, file.Describe(), nil))}); err != nil {
				t.Error(err)
			}
		}
	})
}
