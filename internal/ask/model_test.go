package ask

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// The slow model is a shop of plain structs. A random question is drawn together with the loop that answers it.
type (
	maker struct {
		name, country string
	}
	product struct {
		name   string
		maker  *maker
		price  int
		colour []string
	}
	shop struct {
		makers   []*maker
		products []*product
	}
)

var countries, colours = []string{"Peru", "Chad", "Laos"}, []string{"Teal", "Mauve", "Ochre"}

func randomShop(r *rand.Rand) (s shop, turtle string) {
	for i := range 5 {
		m := &maker{fmt.Sprint("Mk", string(rune('a'+i))), countries[i%3]}
		s.makers = append(s.makers, m)
		turtle += fmt.Sprintf(":%s a :Maker ; :name %[1]q ; :country %q .\n", m.name, m.country)
	}
	for i := range 12 {
		p := &product{fmt.Sprint("Pr", string(rune('a'+i))), s.makers[r.IntN(4)], 1 + r.IntN(9), []string{colours[i%3]}}
		if i == 0 || r.IntN(3) == 0 {
			p.colour = append(p.colour, colours[(i+1)%3])
		}
		s.products = append(s.products, p)
		turtle += fmt.Sprintf(":%s a :Product ; :name %[1]q ; :maker :%s ; :price %d ; :colour \"%s\" .\n", p.name, p.maker.name, p.price, strings.Join(p.colour, `", "`))
	}
	return s, turtle
}

type condition[T any] struct {
	text  string
	holds func(T) bool
}

func oneOf[T any](r *rand.Rand, options ...T) T { return options[r.IntN(len(options))] }

func (s shop) onProduct(r *rand.Rand, sort int) condition[*product] {
	n, colour, country := 2+r.IntN(7), oneOf(r, colours...), oneOf(r, countries...)
	return [][]condition[*product]{{
		{fmt.Sprint("whose price is more than ", n), func(p *product) bool { return p.price > n }},
		{fmt.Sprint("whose price is at most ", n), func(p *product) bool { return p.price <= n }},
		{fmt.Sprint("whose price is between ", n-1, " and ", n+1), func(p *product) bool { return n-1 <= p.price && p.price <= n+1 }},
	}, {
		{"whose colour is " + colour, func(p *product) bool { return slices.Contains(p.colour, colour) }},
		{"whose colour is not " + colour, func(p *product) bool { return !slices.Contains(p.colour, colour) }},
		{"whose colour is Teal or Ochre", func(p *product) bool { return slices.Contains(p.colour, "Teal") || slices.Contains(p.colour, "Ochre") }},
	}, {
		{"that have a maker whose country is " + country, func(p *product) bool { return p.maker.country == country }},
		{"whose maker is Mkb", func(p *product) bool { return p.maker.name == "Mkb" }},
		{"whose maker is not Mkb", func(p *product) bool { return p.maker.name != "Mkb" }},
	}}[sort][r.IntN(3)]
}

func (s shop) where(holds func(*product) bool) []*product {
	return slices.DeleteFunc(slices.Clone(s.products), func(p *product) bool { return !holds(p) })
}

// draw returns a question, and the cells that its rows must begin with.
func (s shop) draw(r *rand.Rand) (question string, want []string) {
	first := r.IntN(2)
	c := s.onProduct(r, first)
	if a, b := c, s.onProduct(r, first+1+r.IntN(2-first)); r.IntN(3) == 0 {
		c = condition[*product]{a.text + " and " + b.text, func(p *product) bool { return a.holds(p) && b.holds(p) }}
	} else if r.IntN(4) == 0 && !strings.Contains(a.text+b.text, " not ") {
		c = condition[*product]{a.text + " or " + b.text, func(p *product) bool { return a.holds(p) || b.holds(p) }}
	}
	found := s.where(c.holds)
	simple := s.onProduct(r, 0)
	makers := func(keep func(n int) bool) (names []string) {
		for _, m := range s.makers {
			if keep(len(s.where(func(p *product) bool { return p.maker == m && simple.holds(p) }))) {
				names = append(names, m.name)
			}
		}
		return names
	}
	switch r.IntN(8) {
	case 0:
		return "how many products " + c.text, []string{strconv.Itoa(len(found))}
	case 1:
		total := 0
		for _, p := range found {
			total += p.price
		}
		return "total price of products " + c.text, []string{strconv.Itoa(total)}
	case 2:
		counts := map[string]int{}
		for _, p := range found {
			counts[p.maker.country]++
		}
		for _, country := range slices.Sorted(maps.Keys(counts)) {
			want = append(want, fmt.Sprint(country, "|", counts[country]))
		}
		return "number of products " + c.text + " for each country", want
	case 3:
		for _, p := range found {
			if !slices.ContainsFunc(found, func(o *product) bool { return o.price < p.price }) {
				want = append(want, p.name)
			}
		}
		return "cheapest product " + c.text, want
	case 4:
		return "makers without products " + simple.text, makers(func(n int) bool { return n == 0 })
	case 5:
		return "makers with at least 2 products " + simple.text, makers(func(n int) bool { return n >= 2 })
	}
	for _, p := range found {
		want = append(want, p.name)
	}
	return "products " + c.text, want
}

// check asks a random question, and in each further round the sentence that the last was read as.
func (s shop) check(w *world, r *rand.Rand, rounds int) {
	w.t.Helper()
	question, want := s.draw(r)
	for range rounds {
		readings := w.read(question).Readings
		if len(readings) == 0 {
			w.t.Errorf("%s: %s", question, w.answer(question))
			return
		}
		got := slices.Sorted(slices.Values(w.table(readings[0])))
		if !slices.EqualFunc(got, want, func(row, start string) bool { return strings.HasPrefix(row+"|", start+"|") }) {
			w.t.Errorf("%s\nread as %s\n got %v\nwant %v", question, readings[0].Text, got, want)
			return
		}
		question = readings[0].Text
	}
}

func TestRandomQuestionsAndTheirOwnSentencesGiveTheRowsOfASlowModel(t *testing.T) {
	for seed := range uint64(4) {
		r := rand.New(rand.NewPCG(seed, 20))
		s, turtle := randomShop(r)
		w := worldOf(t, turtle)
		for range 80 {
			s.check(w, r, 2)
		}
	}
}

// checkAnyQuestion holds what is true of every question: its readings run, and none drops a number or a negation.
func checkAnyQuestion(w *world, question string) {
	w.t.Helper()
	defer func() {
		if cause := recover(); cause != nil {
			w.t.Errorf("%s: %v\n%s", question, cause, debug.Stack())
		}
	}()
	result, err := Read(w.t.Context(), w.Source, question)
	if err != nil {
		return // it is too long
	}
	if len(result.Readings) == 0 && result.Detail == "" {
		w.t.Errorf("%s: there is no reading and no reason", question)
	}
	must(Operators(w.t.Context(), w.Source, question))
	for _, r := range result.Readings {
		rows, _, err := r.Page(w.t.Context(), w.env, Window{Limit: 1})
		if err == nil && len(rows) > 0 {
			_, err = r.Why(w.t.Context(), w.env, rows[0])
		}
		if err != nil {
			w.t.Errorf("%s: %v\n%s", question, err, r.SPARQL)
		}
		for _, t := range r.attempt.tags {
			if t.class == anOperand && t.operand.whole() > 0 && !strings.Contains(r.SPARQL, strconv.Itoa(t.operand.whole())) ||
				t.class == wNot && !strings.Contains(r.SPARQL, "NOT EXISTS") {
				w.t.Errorf("%s: %q is dropped from %s", question, spell(r.attempt.tokens[t.from:t.to]), r.Text)
			}
		}
	}
}

func TestAnyWordsInAnyOrder(t *testing.T) {
	grammar := strings.Split(`of,in,with,by,and,or,but,not,without,that,whose,is,each,both,how many,number of,total,average,most,fewest,highest,oldest,top,`+
		`more than,less,than,over,at least,between,after,or more,containing,sorted by,descending,distinct,who,when,how old,most common,any,named,?,all details,`+
		`the same,as,from,to,first,'s,how much,on average,for each,people,unsigned,and where`, ",")
	r := rand.New(rand.NewPCG(1, 2))
	s, _ := randomShop(r)
	for _, c := range []struct {
		w         *world
		questions int
		nouns     string
	}{
		{library(t), 1000, `books,book,authors,author,readers,loans,genre,students,price,title,name,year,month,date,fee,age,city,country,mentor,signed,email,` +
			`Ada Quill,Crime,Norway,Bergen,Eve,Travel,Atlantis,"salt",3,17,2011,March,4 kg,Eve's`},
		{ferries(t), 600, `ports,port's,captains,vessels,sailings,fare,builder,Clyde,Star's,Ann Reid,destination,radio,uninsured,full name,clients,year,2004,3`},
		{worldOf(t, s.plumbed(r)), 200, `products,makers,maker's,price,colour,country,Teal,Peru,Mkb,name,3,same as,exact match`},
	} {
		for range c.questions {
			var question []string
			for i := range 1 + r.IntN(9) {
				question = append(question, oneOf(r, pick(r.IntN(4) > 0 == (i%2 == 0), strings.Split(c.nouns, ","), grammar)...))
			}
			checkAnyQuestion(c.w, strings.Join(question[r.IntN(min(2, len(question))):], " "))
		}
	}
}

func TestQuestionsThatLeaveTheTreeInAnOddState(t *testing.T) {
	for _, question := range []string{
		"authors how much tallest distinct Ada Quill", "Atlantis whose price without with oldest total", "age over named not Travel",
		"loans 3 most common year 2011 4 kg sorted by",
	} {
		checkAnyQuestion(library(t), question)
	}
}

func FuzzRead(f *testing.F) {
	w := library(f)
	for _, seed := range []string{"authors without books", `Who's "Ada" (over 1,000.5kg)?`, "top 2 genres by number of books", "'’ \xff %"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, question string) { checkAnyQuestion(&world{w.Source, t, w.env}, question) })
}
