package reader

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func doctype(declarations string) string { return "<!DOCTYPE rdf:RDF [\n" + declarations + "\n]>\n" }

func TestEntities(t *testing.T) {
	dtd := doctype(`<!-- it's <!ENTITY ns "wrong"> -->
		<!ENTITY item '&ns;item/'> <!ENTITY ns "http://&host;/"> <!ENTITY host "&#101;"> <!ENTITY host "wrong">
		<!ENTITY text "R &amp; D &#38;#60; 'x' > y"> <!ENTITY unused SYSTEM "elsewhere">`)
	wantClean(t, "f.owl", dtd+about(`<b rdf:resource="&item;1"/><b>&text;<!-- &unused; & --><![CDATA[ &ns;]]></b>`),
		Options{Strict: true}, `a b item/1 | a b "R & D < 'x' > y &ns;"`)
}

func TestExternalEntitiesAreNeverRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "other")
	must(0, os.WriteFile(path, []byte(`<!ENTITY x "read">`), 0o600))
	body := about("<b>&x;</b>")
	wantError(t, "f.rdf", doctype(`<!ENTITY x SYSTEM "file://`+path+`">`)+body, Options{}, "&x; is external")
	wantError(t, "f.rdf", doctype(`<!ENTITY % p SYSTEM "`+path+`"> %p;`)+body, Options{}, "&x; is not declared")
	wantError(t, "f.rdf", `<!DOCTYPE rdf:RDF SYSTEM "`+path+`">`+body, Options{}, "&x; is not declared")
}

func TestEntityLimits(t *testing.T) {
	laughs := `<!ENTITY e0 "ha">`
	for i := range 20 {
		laughs += fmt.Sprintf(`<!ENTITY e%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&e%d;", i), 10))
	}
	skip := Options{SkipBad: true}
	wantError(t, "f.rdf", doctype(laughs)+about("<b>&e20;</b>"), skip, "entities expand past the limit")
	wantError(t, "f.rdf", doctype(laughs)+about("<b>"+strings.Repeat("&e5;", 1000)+"</b>"), skip, "entities expand past the limit")
	wantError(t, "f.rdf", doctype(`<!ENTITY a "&b;"><!ENTITY b "&a;">`)+about("<b>&a;</b>"), skip, "refer to themselves")
	wantError(t, "f.rdf", doctype(`<!ENTITY a "<b>c</b>">`)+about("&a;"), Options{}, "holds markup")
}

func TestWhiteSpaceInXML(t *testing.T) {
	wantClean(t, "f.rdf", about("<b xmlns:e='http://e/' e:c='x\r\n\ty&#10;z'/><d> x\r\ny </d>"), Options{}, `_:#1 c "x  y\nz" | a b _:#1 | a d " x\ny "`)
}

func TestXMLLiteralsAreCanonical(t *testing.T) {
	content := `<h:p z='"' xmlns:h="urn:h" xmlns:unused="urn:u" h:a="1" b="2"><h:br/>1 &lt; 2<!--c--><i/></h:p>`
	want := `<h:p xmlns:h=\"urn:h\" b=\"2\" z=\"&quot;\" h:a=\"1\"><h:br></h:br>1 &lt; 2<!--c--><i xmlns=\"\"></i></h:p>` // spell shortens the namespace away
	wantClean(t, "f.rdf", about(`<b rdf:parseType="Literal">`+content+`</b>`), Options{}, `a b "`+want+`"^^<rdf:XMLLiteral>`)
}
