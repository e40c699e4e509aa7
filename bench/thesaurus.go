package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

// conceptStatements is how many statements the file of one concept has.
const conceptStatements = 12

// writeThesaurus writes a SKOS thesaurus as publishers often do, with one RDF/XML file for each concept that also
// names the concept above it. It writes the same statements to one N-Quads file too.
func writeThesaurus(concepts int, dir, single string) error {
	const (
		base  = "http://example.org/thesaurus/"
		rdf   = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
		skos  = "http://www.w3.org/2004/02/skos/core#"
		terms = "http://purl.org/dc/terms/"
	)
	words := func(concept, salt, count int) string {
		r, all := rand.New(rand.NewPCG(uint64(concept), uint64(salt))), make([]string, count)
		for i := range all {
			for range 3 {
				all[i] += string([]byte{"bdgklmnprst"[r.IntN(11)], "aeiou"[r.IntN(5)]})
			}
		}
		return strings.Join(all, " ")
	}
	var quads strings.Builder
	for n := range concepts {
		var xml strings.Builder
		var subject string
		describe := func(concept int) {
			subject = fmt.Sprint(base, concept)
			fmt.Fprintf(&xml, "  <skos:Concept rdf:about=%q>\n", subject)
			fmt.Fprintf(&quads, "<%s> <%stype> <%sConcept> .\n", subject, rdf, skos)
		}
		link := func(property string, object any) {
			fmt.Fprintf(&xml, "    <skos:%s rdf:resource=\"%s%v\"/>\n", property, base, object)
			fmt.Fprintf(&quads, "<%s> <%s%s> <%s%v> .\n", subject, skos, property, base, object)
		}
		text := func(property, lang, value string) {
			fmt.Fprintf(&xml, "    <skos:%s xml:lang=%q>%s</skos:%[1]s>\n", property, lang, value)
			fmt.Fprintf(&quads, "<%s> <%s%s> %q@%s .\n", subject, skos, property, value, lang)
		}
		fmt.Fprintf(&xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rdf:RDF xmlns:rdf=%q xmlns:skos=%q xmlns:dct=%q>\n", rdf, skos, terms)
		describe(n + 1)
		link("inScheme", "scheme")
		link("broader", n/6)
		link("related", n*7919%concepts+1)
		for salt, lang := range []string{"en", "de", "fr"} {
			text("prefLabel", lang, words(n+1, salt, 2))
		}
		text("altLabel", "en", words(n+1, 3, 2))
		text("scopeNote", "en", words(n+1, 4, 8))
		xml.WriteString("  </skos:Concept>\n")
		describe(n / 6)
		link("narrower", n+1)
		text("prefLabel", "en", words(n/6, 0, 2))
		xml.WriteString("  </skos:Concept>\n</rdf:RDF>\n")
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprint(n+1, ".rdf")), []byte(xml.String()), 0o644); err != nil {
			return err
		}
	}
	return os.WriteFile(single, []byte(quads.String()), 0o644)
}
