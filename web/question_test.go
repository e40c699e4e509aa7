package web_test

import (
	"fmt"
	"strings"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// loadFleet adds 60 trawlers of lengths 0 to 59, launched in four years, at two of three wharves.
func loadFleet(v *visitor) {
	var text strings.Builder
	for i := range 60 {
		fmt.Fprintf(&text, ":t%d a :Trawler ; rdfs:label \"Herring %[1]d\" ; :length %[1]d ; :wharf :%s ; :launched \"%d-05-01\"^^xsd:date .\n",
			i, []string{"East", "East", "West"}[i%3], 1990+i%4)
	}
	v.load("fleet.ttl", prefixes+"@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n"+text.String()+`
		:East a :Wharf ; rdfs:label "East Quay" . :West a :Wharf ; rdfs:label "West Quay" . :Idle a :Wharf ; rdfs:label "Idle Quay" .
		:Tune a :Song ; rdfs:label "Without Sails" .`)
}

func oneBox(v *visitor) {
	loadFleet(v)
	v.open("")
	v.see(".examples h2", "ask it a question")
	v.press("wharves without traw")
	v.see("[role=option]", "trawlerkind")
	v.press(kb.ArrowDown + kb.Enter)
	v.see("td", "Idle Quay")
	v.see(".summary", "1 row")
	v.miss(".answer", "")
	v.click("a", "Show the connections")
	v.see(".results", "without")
	v.click(".offer", "Show the one row")
	v.see("td", "Idle Quay")

	v.enter("[name=q]", "without sails"+kb.Enter) // a name that holds such a word
	v.see(".answer", "Without Sails")
	v.enter("[name=q]", "trawlers with qzxqzx over 5"+kb.Enter)
	v.see(".notice", "qzxqzx")
	v.miss(".answer", "")

	v.enter("[name=q]", "east quay trawlers"+kb.Enter)
	v.see(".answer", "East Quay")
	v.click(".offer", "Show all 40")
	v.click("button", "Why")
	v.see(".reason .diagram", "East Quay")
	v.click(".question a", "SPARQL")
	v.see("h2", "40 rows")
}

func answerTable(v *visitor) {
	loadFleet(v)
	v.open(address("q", "trawlers with length over 4"))
	v.see(".pager", "1–50 of 55")
	v.click("th button", "ength")
	v.see("tbody tr:first-child", "Herring 59")
	v.click("button", "Next")
	v.see("tbody tr:last-child", "Herring 55") // Herring 5, and its length
	v.click("tbody tr:last-child button", "Why")
	v.see(".reason p", "Herring 5 has length")
	if got := v.saveCSV(); strings.Count(got, "\n") != 1+55 || !strings.HasSuffix(got, "Herring 5,5\r\n") {
		v.Errorf("the CSV is %q", got)
	}
	v.click("td a", "Herring 9")
	v.see("h1", "Herring 9")
	v.eval("history.back()")
	v.see(".pager", "51–55 of 55")
	v.see(".reason p", "Herring 5 has length")
	v.until(`document.activeElement.textContent === "Herring 9"`)

	v.enter("[name=q]", "how many trawlers"+kb.Enter)
	v.see(".figures dd", "60")
	v.write("more.ttl", prefixes+":t60 a :Trawler .")
	v.see(".figures dd", "61")

	v.enter("[name=q]", "number of trawlers per wharf"+kb.Enter)
	v.see(".bars li", "East Quay40")
	const bar = `[...document.querySelectorAll(".bars li")].find((li) => li.textContent.includes(%s)).querySelector(".bar").offsetWidth`
	v.want("the ratio of the bars", "2.0", "("+bar+" / "+bar+").toFixed(1)", "East", "West")
	v.enter("[name=q]", "number of trawlers per year launched"+kb.Enter)
	v.see(".line .dates", "1993")
	v.want("the number of points", 4, `document.querySelectorAll(".line .dot").length`)
	v.do(chromedp.EmulateViewport(340, 700))
	v.until(`document.documentElement.scrollWidth <= document.documentElement.clientWidth`)
}
