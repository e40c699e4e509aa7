package ask

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/keytrail/keytrail/internal/testkit/fixture"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/keyword"
)

func library(t testing.TB) *world { return worldOf(t, testdata("library.ttl")) }

func TestLists(t *testing.T) {
	library(t).expect(`
		all genres => Crime; Poetry; Travel
		crime authors => Ada Quill; Cy Marsh
		authors in Norway => Ada Quill; Cy Marsh
		Which authors are from Sweden or Ghana? => Bo Lind; Di Okoro
		authors in Sweden and Ghana => Bo Lind; Di Okoro
		autors in norwey => Ada Quill; Cy Marsh
		age and email of readers in Bergen => Eve|61|eve@example.org; Fay|25|
		distinct countries of authors => Ghana; Norway; Sweden
		readers => Eve; Fay; Gus; Hal
		students => Gus
		readers who borrowed Cy Marsh => Gus
		price of Without Harbour => Without Harbour|20
		author of The Longest Tide => Ada Quill
		Ada Quill's books => Salt Roads; The Longest Tide; Without Harbour
		books with title containing salt => Cold Salt; Salt Roads
		books starting with "s" => Salt Roads; Small Hours
		authors that have "in" in their name => Bo Lind
		books that are both crime and travel => The Longest Tide
		authors with both poetry and crime books =>
		signed books => Salt Roads; Small Hours
		mentor of Hal => Fay
		readers whose mentor is Eve => Fay; Gus
		readers whose city is "Atlantis" =>
	`)
}

func TestComparisons(t *testing.T) {
	library(t).expect(`
		books with price over 14 => The Longest Tide|20; Without Harbour|20
		books price >= 14 year < 2011 => Without Harbour|20|2004
		books with a price between 8 and 12.5 => Salt Roads|12.5; Small Hours|8
		books heavier than 1 kg => Without Harbour|1200
		books under 200 grams => Small Hours|150
		books cheaper than $10 => Small Hours|8
		books after 2011 => Cold Salt|2020
		books since 2011 => Cold Salt|2020; Small Hours|2011; The Longest Tide|2011
		readers older than 40 => Eve|61; Hal|43
		readers aged 19 or 25 => Fay|25; Gus|19
		readers under 20 or over 60 => Eve; Gus
		readers older than Hal => Eve|61
		authors born before 1960 => Ada Quill|1950-03-01
		fee of loans in March 2023 => l1|2; l2|2
		how many loans before 2023-03-05 => 2
		how many loans between January and April 2023 => 2
		readers with a fee over 4 in total => Eve|5
		books with price above the average => The Longest Tide|20; Without Harbour|20
		books cheaper than any book by Ada Quill => Cold Salt|14; Salt Roads|12.5; Small Hours|8
		books in 2020 or by Bo Lind => Cold Salt; Small Hours
	`)
}

func TestTotals(t *testing.T) {
	library(t).expect(`
		how many books => 5
		How many books has Ada Quill written? => 3
		number of crime authors => 2
		how many countries => 3
		number of Norway and Ghana authors => 3
		who has the highest age => Eve|61
		average price of books => 14.9
		lowest and highest price of books => 8|20
		number of authors by country => Ghana|1; Norway|2; Sweden|1
		book count per genre => Crime|3; Poetry|1; Travel|2
		For each author, what is the total price of their books? => Ada Quill|52.5; Bo Lind|8; Cy Marsh|14
		total fee per month => 2022-12|3; 2023-03|4; 2023-06|1; 2024-01|4
		average number of loans per reader => 1.25
		authors with more than 2 books => Ada Quill|3
		authors with fewer than 2 books => Bo Lind|1; Cy Marsh|1; Di Okoro|0
		authors with more books than Bo Lind => Ada Quill|3
		countries with at least two authors => Norway|2
		readers whose total fee is over 3 => Eve|5; Fay|4
		how many authors have more than 2 books => 1
	`)
}

// The Longest Tide has two genres and two loans, so a plain join would count its price and its fees twice.
func TestAJoinCountsNothingTwice(t *testing.T) {
	library(t).expect(`
		total price of books with loans => 54.5
		total fee of loans of crime or travel books => 11
		total price and total fee of books by Ada Quill => 32.5|8
	`)
}

func TestRanks(t *testing.T) {
	library(t).expect(`
		heaviest book => Without Harbour|1200
		most expensive book => The Longest Tide|20; Without Harbour|20
		2 cheapest books => Salt Roads|12.5; Small Hours|8
		oldest author => Ada Quill|1950-03-01
		youngest reader => Gus|19
		newest crime book => Cold Salt|2020
		author with the most books => Ada Quill|3
		top 2 genres by number of books => Crime|3; Travel|2
		top 2 readers by fee => Eve|5; Fay|4
		most common country => Norway|2
		oldest reader in each city => Bergen|Eve|61; Oslo|Hal|43; Tromsø|Gus|19
		how many loans does the heaviest travel book have => 2
	`)
}

func TestNegations(t *testing.T) {
	library(t).expect(`
		authors without books => Di Okoro
		authors not in Norway => Bo Lind; Di Okoro
		authors not in Norway or Sweden => Di Okoro
		books that were never borrowed by Eve => Cold Salt; Without Harbour
		readers with no email => Fay; Hal
		readers who aren't students => Eve; Fay; Hal
		authors without crime books => Bo Lind; Di Okoro
		readers not in Bergen older than 20 => Hal|43
		crime books but not travel => Cold Salt; Without Harbour
		cities that have no reader older than 40 => Tromsø
	`)
}

func TestAWordWithoutAPlaceIsNeverDropped(t *testing.T) {
	w := library(t)
	w.expect(`
		authors with salary over 50000 => ? salary
		tallest author => ? tallest
		books by colour => ? colour
		authors in Atlantis => ? Atlantis
		expensive books => ? expensive
		cancelled loans => ? cancelled
		readers who resigned => ? resigned
		authors who died before 2000 => ? 2000
		books longer than 3 hours => ? 3 hours
		readers with only crime books => ? only
		median price of books => ? median
		books with a price above the average of their author => ? above
		Ada Quill => ?
	`)
	if u := w.read("readers with salary over 50000").Unmatched[0]; u.Nearest[0] != "age" {
		t.Errorf("the nearest to %s are %v, and should begin with the one number that readers have", u.Word, u.Nearest)
	}
}

func TestAGraphWithoutClassesOrLabels(t *testing.T) {
	worldOf(t, `
		:Red_Fog :directed_by :Ines_Vale ; :written_by :Ines_Vale ; :runtime_minutes 95 .
		:Dry_Dock :directed_by :Ines_Vale ; :written_by :Omar_Reed ; :runtime_minutes 140 .
		:Night_Bus :directed_by :Omar_Reed ; :written_by :Omar_Reed ; :runtime_minutes 80 .
	`).expect(`
		directed by Ines Vale => Dry Dock; Red Fog
		who directed Night Bus => Omar Reed
		how many films were written by Omar Reed => 2
		films longer than 2 hours => Dry Dock|140
		director with the most films => Ines Vale|2
		written by Omar Reed but not directed by Omar Reed => Dry Dock
	`)
}

func TestALinkCalledOfNamesItsStart(t *testing.T) {
	worldOf(t, `:ann a :Player ; :name "Ann" ; :memberOf :owls . :bo a :Player ; :name "Bo" ; :memberOf :owls .
		:owls a :Club ; :name "Owls" . :elks a :Club ; :name "Elks" .`).expect(`
		members of Owls => Ann; Bo
		clubs without members => Elks
		club with the most members => Owls|2
	`)
}

func TestAVerbGoesTheWayThatItIsSaid(t *testing.T) {
	worldOf(t, `:a a :Clerk ; :name "Ann" . :b a :Clerk ; :name "Ben" ; :manager :a . :c a :Clerk ; :name "Cleo" ; :manager :b .`).expect(`
		who manages Ben => Ann
		who does Ben manage => Cleo
		clerks managed by Ben => Cleo
		Ben's manager => Ann
		who reports to Ben => Cleo
	`)
}

func TestPeriods(t *testing.T) {
	now := time.Date(2024, 3, 31, 12, 0, 0, 0, time.UTC)
	for text, want := range map[string]string{
		"1980s": "1980 1989", "q2 2023": "2023-04 2023-06", "yesterday": "2024-03-30 0000", "last month": "2024-02 0000",
		"this year": "2024 0000", "last two weeks": "2024-03-17 2024-03-31", "last 5 books": "0000 0000",
	} {
		keys := append(strings.Fields(text), "", "")
		if o, _ := readPeriod(keys[0], keys[1], keys[2], now); fmt.Sprint(o.date, o.until) != want {
			t.Errorf("%s is %v %v, want %s", text, o.date, o.until, want)
		}
	}
}

func TestAnAmountIsComparedOnlyInItsCurrency(t *testing.T) {
	worldOf(t, `:a a :Hat ; :name "Cap" ; :price [ a :Price ; :amount 5 ; :currency "EUR" ] .
		:b a :Hat ; :name "Fez" ; :price [ a :Price ; :amount 6 ; :currency "USD" ] .`).expect(`
		hats under 10 dollars => Fez|6
		hats cheaper than 10 => Cap|5; Fez|6
	`)
}

func TestWordNetKnowsMoreWords(t *testing.T) {
	w := worldWith(t, `:a a :Manufacturer ; :name "Alto" ; :hardness 7 . :b a :Manufacturer ; :name "Brio" ; :hardness 2 .`, keyword.Options{})
	if w.Text.Schema().Thesaurus().WordNet() == "" {
		fixture.Missing(t, "needs Debian's wordnet-base")
	}
	w.expect(`
		softest manufacturer => Brio|2
		how many companies => 2
	`)
}

func TestSentences(t *testing.T) {
	w := library(t)
	for question, want := range map[string]string{
		"authors without books":        "Authors that have no book",
		"crime authors":                "Authors that have a book whose genre is “Crime”",
		"number of authors by country": "Number of authors, for each country",
		"books heavier than 1 kg":      "Books whose weight g is more than 1000 (1 kg)",
		"author with the most books":   "Authors with the highest number of books",
		"loans in March 2023":          "Loans whose date is in 2023-03",
	} {
		if got := w.read(question).Readings[0].Text; got != want {
			t.Errorf("%s is read as %q, want %q", question, got, want)
		}
	}
}

func TestOtherReadingsAreOffered(t *testing.T) {
	w := worldOf(t, `:m1 a :Match ; :name "Final" ; :home :ox ; :away :elk . :m2 a :Match ; :name "Opener" ; :home :elk ; :away :ox .
		:ox a :Team ; :name "Oxen" . :elk a :Team ; :name "Elks" .`)
	var got []string
	for _, r := range w.read("matches of Oxen").Readings {
		got = append(got, w.table(r)...)
	}
	if slices.Sort(got); !slices.Equal(got, []string{"Final", "Opener"}) {
		t.Errorf("the readings give %v, want one for each link", got)
	}
	w.expect("matches dominated by Oxen => ? dominated")
	worldOf(t, `:m a :Match ; :home :ox ; :away :elk ; :organiser :ox . :ox a :Team ; :name "Oxen" . :elk a :Team ; :name "Elks" .`).expect(`
		teams that never organised => Elks
		which team organised the most matches => Oxen|1
	`)
}

func TestUsersTextStaysText(t *testing.T) {
	worldOf(t, `:a a :Note ; :title "x\\) } # y" . :b a :Note ; :title "plain" .`).expect(`
		notes containing '\) } #' => x\) } # y
		notes whose title is '") || true || ("' =>
	`)
}

func TestPagesSortAllRows(t *testing.T) {
	w := library(t)
	r := w.read("price and year of books").Readings[0]
	for _, c := range []struct {
		Window
		want string
	}{
		{Window{Limit: 2, Sort: 2}, "Small Hours, Salt Roads"},
		{Window{Limit: 1, Offset: 2, Sort: -2}, "Cold Salt"},
		{Window{Limit: 2, Offset: 4, Sort: 1}, "Without Harbour"},
	} {
		rows, total, err := r.Page(t.Context(), w.env, c.Window)
		var titles []string
		for _, row := range rows {
			titles = append(titles, r.Label(row[0], ""))
		}
		if got := strings.Join(titles, ", "); err != nil || total != 5 || got != c.want {
			t.Errorf("%+v gives %s of %d (%v), want %s", c.Window, got, total, err, c.want)
		}
	}
}

func TestWhyGivesTheStatementsBehindARow(t *testing.T) {
	w := library(t)
	r := w.read("poetry authors").Readings[0]
	rows, _, _ := r.Page(t.Context(), w.env, Window{Limit: 1})
	var got []string
	for _, e := range must(r.Why(t.Context(), w.env, rows[0])) {
		q := w.env.Graph.Spell(e.In(0))
		got = append(got, graphtest.Name(q.S)+" "+graphtest.Name(q.P)+" "+graphtest.Name(q.O))
	}
	if want := []string{"b4 author bo", "b4 genre poetry", "poetry name 'Poetry'"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOperators(t *testing.T) {
	w := library(t)
	for query, want := range map[string]string{
		"authors without books": "without", "how many books over 10": "how many, over", "oldest reader": "oldest",
		"Without Harbour": "", "the longest tide": "", "without harbour author": "", "ada quill books": "", "not salt": "",
	} {
		if got := strings.Join(must(Operators(t.Context(), w.Source, query)), ", "); got != want {
			t.Errorf("%s has the operators %q, want %q", query, got, want)
		}
	}
}

func TestExamplesAreAnswered(t *testing.T) {
	w := library(t)
	examples := must(Examples(t.Context(), w.Source))
	if len(examples) < 3 {
		t.Errorf("there are only %q", examples)
	}
	for _, question := range examples {
		if answer := w.answer(question); strings.HasPrefix(answer, "?") {
			t.Errorf("%s: %s", question, answer)
		}
	}
}

func TestLimits(t *testing.T) {
	w := library(t)
	if _, err := Read(t.Context(), w.Source, strings.Repeat("books ", maxTokens+1)); !errors.Is(err, ErrLimit) {
		t.Errorf("a long question gives %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Read(ctx, w.Source, "authors without books"); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled question gives %v", err)
	}
}

func manyClasses(n int) string {
	var turtle strings.Builder
	for i := range n {
		fmt.Fprintf(&turtle, ":x%d a :Sort%[1]d ; :name \"thing %[1]d\" ; :maker :acme .\n", i)
	}
	return turtle.String() + `:acme a :Firm ; :name "Acme" . :k a :Kettle ; :name "Whistler" ; :maker :acme ; :price 30 .`
}

func TestOnlyAPartOfALargeSummaryIsRead(t *testing.T) {
	w := worldOf(t, manyClasses(3000))
	const question = "name and price of kettles made by Acme"
	w.expect(question + " => Whistler|30")
	if kinds := len(w.read(question).Readings[0].attempt.kinds); kinds > 1000 {
		t.Errorf("%d kinds were read", kinds)
	}
}

func BenchmarkReadAmong100000Classes(b *testing.B) {
	w := worldOf(b, manyClasses(100_000))
	for b.Loop() {
		w.read("name and price of kettles made by Acme")
	}
}
