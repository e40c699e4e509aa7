package web_test

// These walks hold the page to its word: what it shows as whole is whole, what is typed is obeyed, a write happens
// once, the visitor's place is kept, and the state that it tells is true.

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/keytrail/keytrail"
)

// repeated writes a line for each number below n.
func repeated(n int, format string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format+"\n", i)
	}
	return text.String()
}

const listedWalks = `[...document.querySelectorAll(".walk")].map((walk) => walk.textContent).sort()`

func savedPaths(v *visitor) {
	// Twelve paths of one form, through blank nodes and against an arrow, of which ten are listed.
	v.load("lists.ttl", prefixes+repeated(12, `[] :first :Ada ; :second :Kenji ; rdfs:label "list %d" .`))
	v.open(address("view", "connect", "from", "ada quill", "to", "kenji halloway", "predicate", "first", "predicate", "second", "max_length", "2"))
	v.see("h2", "The first 10 connections")
	listed := v.eval(listedWalks)
	v.click("button", "Save as path node")
	v.press("Lists" + kb.Enter + kb.Enter)
	v.see("[role=status]", "with 10 paths")
	v.click("a", "Lists")
	v.see("h2", "10 rows")
	v.want("what was saved", listed, listedWalks)

	v.click("button", "Drop")
	v.click("dialog button", "Drop")
	v.see(".notice", "“Lists” is gone")
	v.see("aside", "None yet")
}

func wholeResults(v *visitor) {
	v.load("gulls.ttl", prefixes+repeated(21, `:a%d a :Gull ; :nestsOn :Mistholm .`)+repeated(2, `:b%d a :Gull ; :circles :Mistholm .`)+
		repeated(3, `:c%d a :Gull ; rdfs:label "Mistholm Lass" .`)+repeated(4, `:d%d a :Tern ; rdfs:label "Gull eater" ; :nestsOn :Mistholm .`))
	v.open("?q=mistholm+gull")
	v.see("aside a", "Gull · Islandnests on 21")
	v.see("aside a", "Gull · Islandcircles 2")
	v.click("aside a", "Gull · Islandnests on")
	v.see(".remark", "5 more of class Gull match in another way")
	v.see(".summary", "The best 20 answers")
	if got := v.saveCSV(); strings.Count(got, "\n") != 1+21 {
		v.Errorf("the CSV is %q", got)
	}
	v.see("[role=status]", "Saved 21 rows")

	// A count is what its link leads to, and follows the data.
	v.click(".remark a", "Show every Gull")
	v.see("aside a[aria-current]", "Gull 26")
	v.miss("aside a", "Tern · Island")
	v.load("gulls.ttl", prefixes+`:d a :Tern ; rdfs:label "Gull eater" ; :nestsOn :Mistholm .`)
	v.see(".notice", "No answer passes")
	v.see("aside a[aria-current]", "Gull 0")

	v.open(address("view", "query", "query", "SELECT ?c { ?a ?b ?c . ?d ?e ?f } LIMIT 10010"))
	v.see("h2", "The first 10,000 rows")
	if got := strings.Count(v.saveCSV(), "\r\n"); got != 1+10_010 {
		v.Errorf("the CSV has %d lines", got)
	}
}

func typedConstraints(v *visitor) {
	v.open(address("view", "connect", "from", "ada quill", "to", "north light", "max_length", "4"))
	v.see(".connections", "inspired by")
	v.enter("[name=avoid]", "inspired by"+kb.Enter) // as the arrows spell it, with no suggestion picked
	v.see(".meanings", "Avoiding inspired by (predicate)")
	v.enter("[name=avoid]", "great strom, zoe"+kb.Enter)
	v.see(".meanings", "The Great Storm (painting), for “great strom”; Zoé")
	v.do(chromedp.Reload())
	v.see(".entries", "inspired by×great strom×zoe×")
	v.see(".connections", "knows")
	v.want("an avoided thing", false, `/inspired by|Great Storm|Zoé/.test(document.querySelector(".connections").textContent)`)

	v.click("[aria-label='Remove inspired by']", "")
	v.miss(".meanings", "inspired by")
	v.open(address("view", "connect", "from", "ada quill", "to", "mistholm", "max_length", "4"))
	v.enter("[name=predicate]", "lives in, ferry to"+kb.Enter+"loca")
	v.see("[role=option]", "located in")
	v.press(kb.ArrowDown + kb.Enter)
	v.see(".meanings", "Only by lives in (predicate); ferry to (predicate); located in (predicate)")
	v.see(".connections", "ferry to")
	v.miss(".connections", "knows")
}

func oneWrite(v *visitor) {
	wantMade := func(object string, times int) {
		v.Helper()
		var text strings.Builder
		v.check(v.db.Export(v.Context(), &text, keytrail.ExportOptions{}))
		if got := strings.Count(text.String(), object); got != times {
			v.Fatalf("%s was inserted %d times, want %d", object, got, times)
		}
	}
	v.open(address("view", "query", "query", "INSERT DATA { [] <x:p> <x:first> }"))
	v.click("button", "Run")
	v.click("button", "Run")
	v.see(".notice", "1 triple inserted")
	v.click("button", "Run") // a slow double click
	v.do(chromedp.Reload())
	v.see(".notice", "1 triple inserted")
	wantMade("<x:first>", 1)
	v.click("button", "Run again")
	v.until(`!document.querySelector("[aria-busy]")`)
	wantMade("<x:first>", 2)

	v.tolerated = []string{"ERR_"}
	loseReplies := func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		if r.URL.Path != "/sparql" {
			server.ServeHTTP(w, r)
			return
		}
		server.ServeHTTP(httptest.NewRecorder(), r)
		panic(http.ErrAbortHandler)
	}
	runLosing := func(text string) {
		v.through(loseReplies)
		v.retype(text)
		v.click("button", "Run")
		v.see(".notice", "may or may not have been made")
		v.through(nil)
	}
	runLosing("INSERT DATA { [] <x:p> <x:second> }")
	v.click("button", "Try again")
	v.see(".notice", "1 triple inserted")
	wantMade("<x:second>", 1)

	runLosing("INSERT DATA { [] <x:p> <x:reloaded> }")
	v.do(chromedp.Reload())
	v.click("button", "Run")
	v.see(".notice", "1 triple inserted")
	wantMade("<x:reloaded>", 1)

	runLosing("INSERT DATA { [] <x:p> <x:third> }")
	v.retype("INSERT DATA { [] <x:p> <x:new>, <x:newer> }")
	v.click("button", "Try again")
	v.see(".notice", "2 triples inserted")
	wantMade("<x:third>", 1)
}

// retype replaces the text of the editor by typing over it.
func (v *visitor) retype(text string) {
	v.Helper()
	v.until(`((e) => e && (e.focus(), true))(document.querySelector(".editor"))`)
	v.press("a", chromedp.KeyModifiers(chromedp.ModifierCtrl))
	v.press(text)
}

func editor(v *visitor) {
	v.open("?view=query")
	take := func(typed, option string) {
		v.Helper()
		v.press(typed)
		// The list for the letters before is disabled, and a new one takes no key in its first 75 ms.
		v.inEditor(".cm-tooltip:not(.cm-tooltip-autocomplete-disabled) [aria-selected]", option)
		v.eval("new Promise((resolve) => setTimeout(resolve, 100))")
		v.press(kb.Tab)
	}
	v.retype("s")
	take("el", "SELECT")
	take(" ?person { ?pe", "?person")
	take(" lives i", "lives in")
	v.press(" ?town }")
	v.inEditor(".cm-content", "SELECT ?person { ?person :livesIn ?town }")
	v.click("button", "Run")
	v.see("td", "Ada Quill")
	v.retype("ASK {}") // over coloured text, which must not break the content policy
	v.inEditor(".cm-content", "ASK {}")
}

func keptWork(v *visitor) {
	v.open(address("view", "query", "query", "SELECT * { ?s ?p ?o }"))
	v.click("button", "Next")
	v.see(".pager", "51–100")
	v.retype("# not yet run")
	v.click("td a", "")
	v.see(".facts", "")
	v.eval("history.back()")
	v.see(".pager", "51–100")
	v.inEditor(".cm-content", "# not yet run")
	v.until(`document.activeElement.matches("td a")`)
	v.click("nav a", "Connect")
	v.enter("[name=to]", "not yet sent")
	v.click("nav a", "Query")
	v.inEditor(".cm-content", "# not yet run")
	v.eval("history.back()")
	v.until(`document.querySelector("[name=to]")?.value === "not yet sent"`)

	v.load("odd.ttl", prefixes+`:a :p <http://example.org/a b> .`)
	v.open("?view=data")
	v.click("summary", "1 warning")
	v.write("notes.txt", "nothing")
	v.see(".skipped", "1 file was skipped")
	v.see("details[open] pre", "a b")
}

func keptPlace(v *visitor) {
	v.do(chromedp.EmulateViewport(390, 700))
	v.load("fans.ttl", prefixes+repeated(120, `:fan%d a :Fan ; :admires :Ada ; rdfs:label "Admirer with a long name, number %[1]d" .`))
	// The place of a control in the window, once the page has had two frames in which to jump.
	const top = `new Promise((r) => requestAnimationFrame(() => requestAnimationFrame(r))).then(() => Math.round(document.activeElement.getBoundingClientRect().top))`
	focusLast := func(selector string) any {
		v.eval(`((e) => { e.focus(); e.scrollIntoView({block: "center"}) })([...document.querySelectorAll(%s)].at(-1))`, selector)
		if v.eval("scrollY > 1000") != true {
			v.Fatalf("the last %s is too near the top to show a jump", selector)
		}
		return v.eval(top)
	}
	v.open("?q=ada+lighthouse")
	v.see(".answer", "")
	before := focusLast("[aria-pressed]")
	v.press(kb.Enter)
	v.see("th", "")
	v.want("the place of the Table button", before, top)

	before = focusLast(".box")
	v.press(kb.Enter)
	v.see(".facts", "")
	v.eval("history.back()")
	v.until(`document.activeElement.matches(".box")`)
	v.want("the place of the box", before, top)

	v.open(address("view", "entity", "id", isles+"Ada"))
	v.click("button", "Show more")
	v.see(".pager", "1–50 of 120")
	focusLast("[data-key^='Next'][data-key$='admires']")
	v.press(kb.Enter)
	v.see(".pager", "51–100 of 120")
	v.until(`((top) => top >= 0 && top < 100)(document.querySelector(".pager").getBoundingClientRect().top)`)
	before = focusLast("a[href*='fan']")
	v.press(kb.Enter)
	v.see("h1", "Admirer")
	v.eval("history.back()")
	v.see(".pager", "51–100 of 120")
	v.until(`document.activeElement.matches("a[href*='fan']")`)
	v.want("the place of the link", before, top)
}

func stateOfFiles(v *visitor) {
	v.load("north/same.ttl", prefixes+`:Ada :hums "a tune" .`)
	v.load("south/same.ttl", prefixes+`:Ada :whistles "a tune" .`)
	v.open(address("view", "entity", "id", isles+"Ada"))
	v.see(".source", "north/same.ttl")
	v.see(".source", "south/same.ttl")

	v.open("?q=qzxqzx")
	v.see(".notice", "Check the spelling")
	v.write("new.ttl", prefixes+`:Nora rdfs:label "qzxqzx .`)
	v.see("#status", "new.ttl cannot be read")
	v.see(".notice", "a file that cannot be read")

	entries, err := os.ReadDir(v.dir)
	v.check(err)
	for _, entry := range entries {
		v.check(os.RemoveAll(filepath.Join(v.dir, entry.Name())))
	}
	v.see(".notice", "The graph is empty")
	v.click("nav a", "Search")
	v.see(".notice", "Put files into "+v.dir)
	v.see(".notice", "Turtle")
	v.write("photo.jpg", "\xff\xd8\xff\x00")
	v.see(".skipped li", "photo.jpg")

	v.click("nav a", "Data")
	v.see(".notice", "No files yet")
	v.rewrite("/api/v1/stats", func(stats map[string]any) {
		stats["loading"] = keytrail.Progress{Stage: "reading", Done: 1, Total: 4, Statements: 7}
		stats["problems"] = []string{"the text index cannot be written"}
	})
	v.see("#status", "7 statements so far")
	v.see("#status", "The text index cannot be written")
	v.see(".notice", "The files are being read")
	v.click("nav a", "Search")
	v.enter("[name=q]", "ada"+kb.Enter)
	v.see(".notice", "still being read")
}

func stateOfServer(v *visitor) {
	v.tolerated = []string{"ERR_"}
	v.open("?q=ada")
	v.see(".answer", "Ada Quill")
	v.through(func(http.ResponseWriter, *http.Request, http.Handler) { panic(http.ErrAbortHandler) })
	v.server.CloseClientConnections()
	v.see("#status", "not answering")
	v.click("nav a", "Data")
	v.see(".notice", "did not load")
	// The page reloads, during which it cannot be asked anything.
	var reloaded atomic.Bool
	v.intercept(func(r *http.Request) {
		if r.URL.Path == "/api/v1/sources" {
			reloaded.Store(true)
		}
	})
	v.await("the view loads", reloaded.Load)
	v.see("tr", "people.ttl")
	v.miss("#status", "not answering")

	release := make(chan struct{})
	v.intercept(func(r *http.Request) {
		if slices.Contains([]string{"/api/v1/search", "/api/v1/overview"}, r.URL.Path) {
			select {
			case <-release:
			case <-r.Context().Done():
			}
		}
	})
	v.click("nav a", "Search")
	v.enter("[name=q]", "kenji"+kb.Enter)
	v.see(".waiting", "Still waiting")
	close(release)
	v.see(".answer", "Kenji")
	v.miss(".waiting", "")
}
