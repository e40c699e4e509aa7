package tables

import (
	"fmt"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
)

func BenchmarkReadCSV(b *testing.B) {
	var text strings.Builder
	text.WriteString("id,name,price,sold,shipped,city\n")
	for i := range 100_000 {
		fmt.Fprintf(&text, "%d,item %[1]d,%d.50,2024-01-%02d,%[3]d/01/2024,\"town, %d\"\n", i, i%500, 1+i%28, i%99)
	}
	dir := folder{"t.csv": text.String()}.write(b)
	b.SetBytes(int64(text.Len()))
	for b.Loop() {
		mustDo(readFolder(b, dir)[0].Statements(b.Context(), func(float64) {}, func(rdf.Quad) error { return nil }))
	}
}

// Each edit finds all links of its root anew.
func BenchmarkConnect(b *testing.B) {
	many, names := folder{"customers.csv": "id,name\n1,a\n2,b"}, []string{}
	for i := range 2000 {
		many[fmt.Sprintf("sales %d.csv", i)] = "sale_id,customer_id,city,status,sum\n1,1,a,x,5\n2,2,b,y,6"
		names = append(names, fmt.Sprint("gene name ", i))
	}
	wide := folder{"genes.csv": strings.Join(names, ",") + "\n" + strings.Repeat("a,", 1999) + "a\n" + strings.Repeat("b,", 1999) + "b"}
	for name, files := range map[string]folder{"2000 files": many, "2000 columns": wide} {
		b.Run(name, func(b *testing.B) {
			read := files.read(b)
			for b.Loop() {
				mustDo(Connect(b.Context(), read))
			}
		})
	}
}
