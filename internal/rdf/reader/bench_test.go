package reader

import (
	"fmt"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
)

// BenchmarkRead reads the same people, of four triples each, as one file and as small ones.
func BenchmarkRead(b *testing.B) {
	const site = "http://example.org/people/"
	for _, f := range []struct{ name, open, person, between, close string }{
		{"f.nt", "", "<@p%[1]d> <" + string(rdf.Type) + "> <@Person> .\n<@p%[1]d> <@name> \"Person number %[1]d\" .\n" +
			"<@p%[1]d> <@age> \"%[1]d\"^^<" + string(rdf.XSDInteger) + "> .\n<@p%[1]d> <@knows> <@p1%[1]d> .\n", "", ""},
		{"f.ttl", "PREFIX : <@>\n", ":p%[1]d a :Person ;\n  :name \"Person number %[1]d\" ;\n  :age %[1]d ;\n  :knows :p1%[1]d .\n", "", ""},
		{"f.rdf", xmlOpen, `<Person rdf:about="@p%[1]d"><name>Person number %[1]d</name><age>%[1]d</age><knows rdf:resource="@p1%[1]d"/></Person>`, "\n", xmlClose},
		{"f.jsonld", `{"@context": "https://schema.org", "@graph": [`, `{"id": "@p%[1]d", "type": "Person", "name": "Person number %[1]d", "age": %[1]d, "knows": {"id": "@p1%[1]d"}}`, ",\n", "]}"},
	} {
		for _, size := range []int{25_000, 2} {
			people := make([]string, size)
			for i := range people {
				people[i] = fmt.Sprintf(f.person, i)
			}
			text := strings.NewReplacer("<@", "<"+site, `"@p`, `"`+site+"p").Replace(f.open + strings.Join(people, f.between) + f.close)
			b.Run(fmt.Sprintf("%s/triples=%d", f.name[2:], 4*size), func(b *testing.B) {
				b.ReportAllocs()
				triples := 0
				for b.Loop() {
					must(Read(b.Context(), strings.NewReader(text), f.name, Options{}, func(rdf.Quad) error { triples++; return nil }))
				}
				b.ReportMetric(float64(triples)/b.Elapsed().Seconds(), "triples/s")
			})
		}
	}
}
