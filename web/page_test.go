package web_test

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/api"
)

const (
	isles    = "http://example.org/isles/"
	prefixes = "@prefix : <" + isles + "> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
)

func TestPage(t *testing.T) {
	chromium := startBrowser(t)
	for _, c := range []struct {
		name string
		walk func(*visitor)
		opts api.Options
	}{
		{name: "search", walk: search},
		{name: "groups and filters", walk: groupsAndFilters},
		{name: "late reply", walk: lateReply},
		{name: "entity", walk: entity},
		{name: "connect", walk: connect},
		{name: "query", walk: query},
		{name: "update", walk: update},
		{name: "live files", walk: liveFiles},
		{name: "hostile text", walk: hostileText},
		{name: "phone", walk: phone},
		{name: "saved paths", walk: savedPaths},
		{name: "whole results", walk: wholeResults},
		{name: "typed constraints", walk: typedConstraints},
		{name: "one write", walk: oneWrite},
		{name: "kept work", walk: keptWork},
		{name: "kept place", walk: keptPlace},
		{name: "state of the files", walk: stateOfFiles},
		{name: "state of the server", walk: stateOfServer},
		{name: "editor", walk: editor},
		{name: "one box", walk: oneBox},
		{name: "answer table", walk: answerTable},
		{name: "ontology", walk: ontology},
		{name: "tables", walk: tables},
		{name: "keys and prefix", walk: keys, opts: api.Options{ReadKey: "for-reading", WriteKey: "for-writing", Prefix: "/team/graph"}},
	} {
		t.Run(c.name, func(t *testing.T) { c.walk(visit(t, chromium, c.opts)) })
	}
}

// address spells a query string from names and values.
func address(pairs ...string) string {
	values := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		values.Add(pairs[i], pairs[i+1])
	}
	return "?" + values.Encode()
}

func (v *visitor) holds(triple string) bool {
	v.Helper()
	var text strings.Builder
	v.check(v.db.Export(v.Context(), &text, keytrail.ExportOptions{}))
	return strings.Contains(text.String(), triple)
}

func search(v *visitor) {
	v.open("")
	v.see(".examples .chip", "")
	v.press("ada great sto") // the box has the focus, and nothing is submitted
	v.see(".answer p", "Ada Quill painted The Great Storm.")
	v.see(".answer mark", "Ada")
	v.see("[role=option]", "Great Storm")
	v.press(kb.ArrowDown + kb.Enter)
	v.until(`/great storm$/i.test(new URLSearchParams(location.search).get("q"))`)
	v.until(`!performance.getEntriesByType("resource").some(({name}) => /cytoscape|codemirror/.test(name))`)

	v.click(".answer .box", "Ada Quill")
	v.see("h1", "Ada Quill")
	v.eval("history.back()")
	v.see(".answer", "The Great Storm")
	v.eval("history.back()") // one step for the whole search, not one for each letter
	v.click(".examples .chip", "")
	v.see(".answer mark", "")

	v.enter("[name=q]", "ligthhouse qzxqzx"+kb.Enter)
	v.see(".remark", "Took “ligthhouse” for")
	v.see(".remark", "Nothing matches “qzxqzx”")
	v.enter("[name=q]", "qzxqzx"+kb.Enter)
	v.see(".notice", "Check the spelling")
}

func groupsAndFilters(v *visitor) {
	var text strings.Builder
	for i := range 30 {
		fmt.Fprintf(&text, ":gull%d a :%s ; rdfs:label \"Gull %[1]d\" ; :nestsOn :Mistholm .\n", i, []string{"Chick", "Adult", "Adult"}[i%3])
	}
	v.load("gulls.ttl", prefixes+text.String()+`:stray rdfs:label "Gull 30" ; :circles :Mistholm .`)
	v.open("?q=gull+mistholm")
	v.see(".summary", "The best 20 answers")
	v.click("button", "More answers")
	v.until(`[...document.querySelectorAll(".group")].some((group) => group.querySelectorAll(".answer").length === 30)`)

	v.click("aside a", "Chick")
	v.see(".summary", "10 answers")
	v.click("button", "Table")
	v.see("th", "Island")
	v.do(chromedp.Reload()) // the address holds it all
	v.until(`document.querySelectorAll("tbody tr").length === 10`)
	if got := v.saveCSV(); !strings.HasPrefix(got, "\"Chick\",\"Island\"\r\n") || !strings.Contains(got, "\"Gull 27\",\"Mistholm\"\r\n") {
		v.Errorf("the CSV is %q", got)
	}
	v.click("aside a[aria-current]", "Chick")
	v.see(".summary", "The best 20 answers")

	v.open("?q=gull+mistholm&k=100")
	v.see(".answer", "Gull 30")
	v.click("aside a", "Chick or Adult · Island")
	v.miss(".answer", "Gull 30")
	v.see(".summary", "The best 20 answers")
}

func lateReply(v *visitor) {
	var arrived atomic.Bool
	release := make(chan struct{})
	v.open("")
	v.see(".chip", "")
	v.intercept(func(r *http.Request) {
		if r.URL.Path == "/api/v1/search" && r.FormValue("q") == "kenji" {
			arrived.Store(true)
			select {
			case <-release:
			case <-v.Context().Done():
			}
		}
	})
	// A reply can be past cancelling when the next search starts. Here every one is.
	v.eval(`((plain) => { fetch = (url, init) => plain(url, {...init, signal: null}).then(async (reply) => {
		if (url.startsWith("api/v1/search?q=kenji&")) {
			const body = await reply.text();
			reply.text = async () => (setTimeout(() => { window.late = true }), body);
		}
		return reply;
	}) })(fetch)`)
	v.eval(`Object.assign(document.querySelector("[name=q]"), {value: "kenji"}).form.requestSubmit()`)
	v.await("the first search arrives", arrived.Load)
	v.enter("[name=q]", "bruno"+kb.Enter)
	v.see(".answer", "Bruno Eisvögel")
	close(release)
	v.until("window.late")
	if shown := v.eval(`document.querySelector(".answer").textContent`).(string); !strings.Contains(shown, "Bruno") {
		v.Errorf("the late reply shows: %s", shown)
	}
}

func entity(v *visitor) {
	var text strings.Builder
	for i := range 120 {
		fmt.Fprintf(&text, ":fan%d :admires :Ada .\n", i)
	}
	v.load("fans.ttl", prefixes+text.String()+":Hermit :born 1850 .")
	v.open(address("view", "entity", "id", isles+"Ada"))
	v.see(".facts div", "Born1902")
	v.see(".source", "people.ttl")
	v.see(".facts", "1–8 of 120")
	v.click("button", "Show more")
	v.see(".facts", "1–50 of 120")
	v.press(kb.Enter) // the focus has stayed on the button
	v.see(".facts", "51–100 of 120")
	v.click("button", "Next")
	v.see(".facts", "101–120 of 120")

	const vertices = `Number(document.querySelector(".canvas")?.dataset.vertices)`
	v.until(vertices + " > 1")
	before := v.eval(vertices)
	v.eval(`document.querySelector(".canvas").focus()`)
	v.press(kb.ArrowRight + kb.ArrowRight + kb.Enter)
	v.until(vertices+" > %s", before)

	// With the mouse, on a picture of one box, which is therefore in the middle.
	v.open(address("view", "entity", "id", isles+"Hermit"))
	v.until(vertices + " === 1")
	v.await("a click reaches the box", func() bool {
		v.do(chromedp.Click(chromedp.CSS(".canvas")))
		return strings.Contains(v.eval(`document.querySelector("figcaption").textContent`).(string), "is in 1 statement")
	})

	v.tolerated = []string{"404"}
	v.open(address("view", "entity", "id", isles+"Nobody"))
	v.see(".notice", "search for it by name")
}

func connect(v *visitor) {
	v.open("?view=connect")
	v.see(".chip", "")
	v.press("ada qu")
	v.see("[role=option]", "Ada Quill")
	v.press(kb.ArrowDown + kb.Enter)
	v.enter("[name=to]", "north light"+kb.Enter)
	v.see(".connections li:first-child", "The Great Storm")
	v.until(`new URLSearchParams(location.search).get("from") === %s`, "<"+isles+"Ada>")
	v.until(`document.querySelector(".canvas")?.dataset.vertices > 3`)

	v.click("summary", "Constraints")
	v.enter("[name=avoid]", "great storm")
	v.enter("[name=max_length]", "3"+kb.Enter)
	v.miss(".connections", "The Great Storm")
	v.see(".connections .back", "taught") // against its arrow
	v.do(chromedp.Reload())
	v.until(`document.querySelector("[name=from]")?.value === "Ada Quill"`)

	v.click("button", "Save as path node")
	v.see("dialog", "Name")
	v.press("Ada's ways" + kb.Enter)
	v.see("[role=status]", "Saved as")
	drawn := v.eval(`[...new Set([...document.querySelectorAll(".connections .box")].map((a) => a.href))].length`)
	saved, err := v.db.Folder(v.Context(), "Ada's ways")
	if v.check(err); saved.Kind != "path" || float64(len(saved.Members)) != drawn {
		v.Errorf("%v things are drawn, and saved is %+v", drawn, saved)
	}
	v.click("a", "Ada's ways")
	v.see("aside", "Ada's ways")
	v.see("td .diagram", "Kenji Halloway")
	v.click("a", "Search within")
	v.see(".summary", "Within Ada's ways")
	v.press("painter" + kb.Enter)
	v.see(".answer", "Kenji Halloway")
	v.miss(".answer", "Zoé")

	v.open(address("view", "connect", "from", "ada quill", "to", "kenji halloway"))
	v.see(".connections", "1 step")
	v.choose("kind", "connect")
	v.see(".connections", "by way of")
	v.choose("kind", "iso")
	v.see(".connections", "both of class painter")

	v.tolerated = []string{"404"}
	v.enter("[name=to]", "qzxqzx"+kb.Enter)
	v.see(".notice", "qzxqzx")
}

// inEditor waits for an element of the editor that holds a text.
func (v *visitor) inEditor(selector, text string) {
	v.Helper()
	v.until(`[...document.querySelector(".editor")?.shadowRoot.querySelectorAll(%s) ?? []].some((e) => e.textContent.includes(%s))`, selector, text)
}

func query(v *visitor) {
	v.open("?view=query")
	for example, shown := range map[string]string{
		"Count by predicate": "triples", "The commonest link": "from", "Find by keywords": "thing", "Paths from one thing": "p",
	} {
		v.click("aside a", example)
		v.until(`[...document.querySelectorAll("th")].some((th) => th.textContent === %s) && document.querySelector("td")`, shown)
	}

	v.open(address("view", "query", "query", "SELECT ??p { <"+isles+"Ada> ??p <"+isles+"NorthLight> } LIMIT 1"))
	v.see("td .walk", "Ada QuillpaintedPaintingThe Great Storm")
	v.inEditor(".tok-variableName2", "??p")

	v.open(address("view", "query", "query", "SELECT * { ?a ?b ?c . ?d ?e ?f }"))
	v.see(".remark", "cut short")
	v.click("button", "Next")
	v.see(".pager", "51–100 of 10,000")

	v.tolerated = []string{"400"}
	v.open("?view=query")
	v.click("button", "Run") // with nothing to run, it goes to the editor
	v.press("SELECT ?s" + kb.Enter + "WHERE nonsense here")
	v.press(kb.Enter, chromedp.KeyModifiers(chromedp.ModifierCtrl))
	v.see(".notice.failed", "nonsense")
	v.inEditor(".fault", "nonsense")
}

func update(v *visitor) {
	const triple = "<x:a> <x:b> <x:c>"
	v.open(address("view", "query", "query", "# a harmless link\nPREFIX p: <x:> INSERT DATA { "+triple+" }"))
	v.see(".notice", "press Run")
	if v.holds(triple) {
		v.Fatal("opening a link has changed the data")
	}
	v.click("button", "Run")
	v.see(".notice", "1 triple inserted")
	if !v.holds(triple) {
		v.Error("the update did nothing")
	}
	v.click("aside a", "Make a folder")
	v.inEditor(".tok-keyword", "fconstruct")
	v.click("button", "Run")
	v.click("aside a", "Linked")
	v.click("a", "Query within")
	v.see("th", "predicate")
}

func liveFiles(v *visitor) {
	v.open("?q=quoggle")
	v.see(".notice", "Nothing matches")
	v.write("new.ttl", prefixes+`:Nora rdfs:label "Nora the quoggle" .`)
	v.see(".answer", "Nora the quoggle")
	v.click(".box", "Nora")
	v.see("h1", "Nora")
	v.write("new.ttl", prefixes+`:Nora rdfs:label "Nora the quoggle" ; :knows :Ada .`)
	v.see(".facts", "Ada Quill")

	v.click("nav a", "Data")
	v.see("tr", "new.ttlTurtle2")
	v.see(".templates .box", "")
	v.until(`document.querySelector(".canvas")?.dataset.vertices > 3`)
	v.write("new.ttl", prefixes+`:Nora rdfs:label "unfinished .`)
	v.see(".file .error", "new.ttl:2:")
	v.see(".file", "last good version")
	v.check(os.Remove(filepath.Join(v.dir, "new.ttl")))
	v.miss("tr", "new.ttl")
}

func hostileText(v *visitor) {
	const markup, formula, iri = `<img src=x onerror=alert(1)><b id=bold>`, `=HYPERLINK(1)`, `javascript:alert(1)`
	v.load("odd.ttl", prefixes+fmt.Sprintf(`<%s> a :Odd ; rdfs:label "%s 🐙 octopus" ; :odd :Sum .
		:Odd rdfs:label "%[2]s" . :odd rdfs:label "<i id=bold>" . :Sum rdfs:label "%s squid" .`, iri, markup, formula))
	harmless := func() {
		v.Helper()
		if found := v.eval(`document.querySelector("main img, #bold, [href^='javascript' i]")?.outerHTML`); found != false {
			v.Errorf("the graph's text has become %v", found)
		}
	}
	v.open("?q=octopus+squid")
	v.see(".box", markup)
	v.until(`[...document.querySelectorAll("mark")].some((mark) => mark.textContent === "octopus")`)
	harmless()
	if got := v.saveCSV(); !strings.Contains(got, `"'`+formula) {
		v.Errorf("the CSV is %q", got)
	}
	v.click(".box", "octopus")
	v.see("h1", markup)
	v.see(".address", iri)
	harmless()
	v.click("a", "Connect to")
	v.until(`document.querySelector("[name=from]")?.value.startsWith(%s)`, markup)
	v.enter("[name=to]", "squid"+kb.Enter)
	v.see(".connections", markup)
	harmless()
	v.open(address("view", "query", "query", "SELECT * { <"+iri+"> ??p ?o }"))
	v.see("td", formula)
	harmless()
	if got := v.saveCSV(); !strings.Contains(got, `"'`+formula) {
		v.Errorf("the CSV is %q", got)
	}
}

func phone(v *visitor) {
	v.do(chromedp.EmulateViewport(340, 700))
	fitsThePhone(v)
	_, err := chromedp.Call(v.tab, page.SetFontSizes, page.SetFontSizesParams{FontSizes: &page.FontSizes{Standard: 32, Fixed: 26}})
	v.check(err)
	fitsThePhone(v)
	v.want("the size of the text", "32px", "getComputedStyle(document.documentElement).fontSize")
}

func fitsThePhone(v *visitor) {
	for _, c := range [][2]string{
		{"", ".chip"},
		{"?q=ada+lighthouse", `.diagram[data-fit="upright"]`},
		{address("view", "entity", "id", isles+"PortMarlow"), ".canvas[data-vertices]"},
		{address("view", "connect", "from", "ada", "to", "amber tower", "avoid", "the great storm"), ".diagram[data-fit]"},
		{address("view", "query", "query", "SELECT * { ?s ??p ?o } LIMIT 5"), ".diagram[data-fit]"},
		{"?view=data", ".diagram[data-fit]"},
	} {
		v.open(c[0])
		v.see(c[1], "")
		if wide := v.eval(`[document.documentElement, ...document.querySelectorAll(".diagram")].find((e) => e.scrollWidth > e.clientWidth)?.tagName`); wide != false {
			v.Errorf("%s: a %v scrolls sideways", c[0], wide)
		}
	}
}

func keys(v *visitor) {
	v.tolerated = []string{"401", "403"}
	var streaming atomic.Bool
	v.intercept(func(r *http.Request) {
		if r.URL.Path == "/team/graph/api/v1/events" && r.Header.Get("Authorization") == "Bearer for-reading" {
			streaming.Store(true)
		}
	})
	v.open("?q=quoggle")
	v.click("dialog button", "Cancel")
	v.click(".notice button", "Enter a key")
	v.see("dialog", "needs a key")
	v.press("wrong" + kb.Enter)
	v.see("dialog", "not accepted")
	v.press("for-reading" + kb.Enter)
	v.see(".notice", "Nothing matches")

	v.write("new.ttl", prefixes+`:Nora rdfs:label "Nora the quoggle" .`)
	v.see(".answer", "Nora")
	v.await("the event stream is opened with the key", streaming.Load)
	v.write("new.ttl", prefixes+`:Nora rdfs:label "Nell the quoggle" .`)
	v.see(".answer", "Nell")

	v.open(address("view", "query", "query", "INSERT DATA { <x:a> <x:b> <x:c> }"))
	v.see("aside", "None yet") // the key has outlived the page
	v.click("button", "Run")
	v.see("dialog", "needs the write key")
	v.press("for-wirting" + kb.Enter)
	v.see("dialog", "not accepted")
	v.press("for-reading" + kb.Enter)
	v.see("dialog", "That is the read key")
	v.click("dialog button", "Cancel")
	v.see(".notice", "The write key is needed")
	v.do(chromedp.Reload())
	v.see("aside", "None yet") // the wrong keys have not displaced the good one
	v.click("button", "Run")
	v.see("dialog", "Write key")
	v.press("for-writing" + kb.Enter)
	v.see(".notice", "1 triple inserted")

	v.restart(api.Options{ReadKey: "anew", WriteKey: "for-writing", Prefix: "/team/graph"})
	v.see("#status", "no longer accepts your key")
	v.click("#status button", "Enter a key")
	v.see("dialog", "Read key")
	v.press("anew" + kb.Enter)
	v.until(`document.querySelector("#status").textContent === ""`)
}
