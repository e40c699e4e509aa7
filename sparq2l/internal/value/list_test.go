package value

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
)

// randomValue draws from few values of each kind, near the places where kinds meet.
func randomValue(r *rand.Rand) Value {
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	digits := pick("0", "-0", "1", "01", "-1", "2", "3", "10", "2024", "16777217", "16777216", "9007199254740993", "9007199254740992",
		"9223372036854775807", "-9223372036854775808", "3037000500", "99999999999999999999")
	fraction := digits + pick("", ".0", ".1", ".10", ".5", ".25", ".000000000000000001", ".3333333333")
	day, zone := fmt.Sprintf("%s-12-3%d", pick("1969", "2024", "-0044", "0010"), r.IntN(2)), pick("", "", "Z", "+14:00", "-05:30")
	switch r.IntN(10) {
	case 0, 1:
		return typed(digits, pick("integer", "int"))
	case 2, 3:
		return typed(fraction, "decimal")
	case 4, 5:
		return typed(pick(fraction, fraction, fraction, "NaN", "INF", "-INF", "1e300"), pick("float", "double"))
	case 6:
		if i := r.IntN(4); i < 2 {
			return typed(day[:len(day)-3*(i+1)]+zone, []string{"gYearMonth", "gYear"}[i])
		}
		return typed(day+zone, "date")
	case 7:
		return typed(day+pick("T00:00:00", "T14:00:00", "T23:59:59", "T23:59:59.5")+zone, "dateTime")
	case 8:
		return typed(pick("1", "0", "true", "P1D", "PT24H", "P1M", "P30D", "12:00:00", "2024", "0010", "0002"), pick("boolean", "string", "other", "duration", "dayTimeDuration", "time", "gYear", "gYear"))
	}
	return Of([]rdf.Term{"", "urn:a", "urn:b", rdf.Blank("b"), rdf.LangLiteral("1", pick("en", "de"))}[r.IntN(5)])
}

func TestListAgreesWithComparingEach(t *testing.T) {
	c := &Context{Spend: func(int) bool { return true }}
	for seed := range uint64(3000) {
		r := rand.New(rand.NewPCG(seed, 0))
		var items []Value
		for range r.IntN(40) {
			if v := randomValue(r); v.OK() && (seed%2 == 0 || v.kind != kindOther) {
				items = append(items, v)
			}
		}
		list := NewList(c, items)
		for range 10 {
			sought, want := randomValue(r), Bool(false)
			for _, item := range items {
				if equal := Equal(sought, item); !want.Holds() && (equal.Holds() || !equal.OK()) {
					want = equal
				}
			}
			if got := list.Has(sought); got.Term() != want.Term() {
				t.Fatalf("seed %d: %s in %v is %q, want %q", seed, sought.Term(), items, got.Term(), want.Term())
			}
		}
	}
}

func TestGroupConcatKeepsTheLimitOnStrings(t *testing.T) {
	var failure error
	var a Accumulator
	c, f, held := &Context{Fail: func(err error) { failure = err }}, SetFunction{"GROUP_CONCAT", strings.Repeat(",", MaxText/5)}, 0
	for range 20 {
		held += f.Add(c, &a, String("x"))
	}
	if failure == nil || f.Result(&a).OK() || cap(a.rest.text) > MaxText || held < cap(a.rest.text) {
		t.Errorf("got %v, with %d bytes counted of %d", failure, held, cap(a.rest.text))
	}
}
