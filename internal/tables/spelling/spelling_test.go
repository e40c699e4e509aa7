package spelling

import (
	"math/big"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
)

func TestNumber(t *testing.T) {
	for _, c := range []struct{ text, point, comma string }{
		{"12", "12", "12"}, {"0", "0", "0"}, {"-0", "0", "0"}, {"+5", "5", "5"}, {"−3", "-3", "-3"},
		{"12.50", "12.5", ""}, {"12,50", "", "12.5"}, {"100.0", "100", ""}, {"0.0", "0", ""}, {".5", "0.5", ""}, {"-.5", "-0.5", ""},
		{"1,234", "1234", "1.234"}, {"1.234", "1.234", "1234"}, {"0.234", "0.234", ""}, {"1234.567", "1234.567", ""},
		{"1,234.5", "1234.5", ""}, {"1.234,5", "", "1234.5"}, {"1 234,5", "", "1234.5"}, {"1'234.5", "1234.5", ""},
		{"12,34,567", "1234567", ""}, {"1,23", "", "1.23"}, {"1,2,3", "", ""}, {"10.0.0.1", "", ""},
		{"$1,200.00", "1200", ""}, {"-$5", "-5", "-5"}, {"$-5", "-5", "-5"}, {"($5.25)", "-5.25", ""}, {"$ (5)", "-5", "-5"},
		{"12,50 €", "", "12.5"}, {"EUR 3", "3", "3"}, {"R$ 2,5", "", "2.5"}, {"12.5%", "12.5", ""}, {"5,00-", "", "-5"},
		{"1e3", "1000", "1000"}, {"1.5E-03", "0.0015", ""}, {"6e+40", "6.0E40", "6.0E40"}, {"１２．５", "12.5", ""},
		{"007", "", ""}, {"1234567890123456", "", ""}, {"+4930123456", "", ""}, {"12E345", "", ""}, {"2001-", "", ""},
		{"--5", "", ""}, {"5.", "", ""}, {"12 kg", "", ""}, {"$", "", ""}, {"", "", ""}, {"1e999999999", "", ""},
	} {
		for mark, want := range map[Mark]string{Point: c.point, Comma: c.comma} {
			if got, _, ok := Number(c.text, mark); ok != (want != "") || ok && got != want {
				t.Errorf("Number(%q, %c) = %q, %t, want %q", c.text, mark, got, ok, want)
			}
		}
	}
}

func TestDate(t *testing.T) {
	const same = "="
	for _, c := range []struct{ text, day, month string }{
		{"2024-01-31", "2024-01-31", same}, {"2024/1/31", "2024-01-31", same}, {"2024年1月31日", "2024-01-31", same},
		{"31/01/2024", "2024-01-31", ""}, {"1/31/2024", "", "2024-01-31"}, {"01/02/2024", "2024-02-01", "2024-01-02"},
		{"1.2.2024", "2024-02-01", same}, {"31/1/68", "2068-01-31", ""}, {"31.01.69", "1969-01-31", same},
		{"3 March 2024", "2024-03-03", same}, {"3-Mar-24", "2024-03-03", same}, {"Sunday, March 3rd, 2024", "2024-03-03", same},
		{"3. März 2024", "2024-03-03", same}, {"03MAR2024", "2024-03-03", same}, {"3 de enero de 2024", "2024-01-03", same},
		{"1996-07-04 00:00:00.000", "1996-07-04T00:00:00", same}, {"2024-01-31T10:00:00.50+0100", "2024-01-31T10:00:00.5+01:00", same},
		{"1/31/2024 12:05 AM", "", "2024-01-31T00:05:00"}, {"2024-01-31 9:05 pm UTC", "2024-01-31T21:05:00Z", same},
		{"2024-01-31T00:00:00.50Z", "2024-01-31T00:00:00.5Z", same}, {"2024-01-31T00:00:00+23:00", "", same},
		{"2023-02-29", "", same}, {"2024-01-31 25:00", "", same}, {"1.2.10", "", same}, {"3-2-10", "", same},
		{"March 2024", "", same}, {"12 Main 2024", "", same}, {"10:30:00", "", same},
	} {
		for order, want := range map[Order]string{DayFirst: c.day, MonthFirst: strings.Replace(c.month, same, c.day, 1)} {
			if got, ok := Date(c.text, order); ok != (want != "") || ok && got != want {
				t.Errorf("Date(%q, %d) = %q, %t, want %q", c.text, order, got, ok, want)
			}
		}
	}
}

// Whatever is read is of its datatype, and a plain number keeps its value.
func FuzzSpelling(f *testing.F) {
	for _, seed := range []string{"-1,234.50", "1.5e-3", "($5)", "3 March 2024 1:05 pm +01", "2024-01-31T10:00:00Z", "0.00100"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, mark := range []Mark{Point, Comma} {
			if value, _, ok := Number(text, mark); ok && !rdf.WellTyped(value, rdf.XSDDouble) {
				t.Errorf("Number(%q) = %q", text, value)
			}
		}
		if value, ok := Plain(text); ok {
			want, _ := new(big.Rat).SetString(text)
			if got, _ := new(big.Rat).SetString(value); got == nil || want == nil || got.Cmp(want) != 0 {
				t.Errorf("Plain(%q) = %q", text, value)
			}
		}
		if value, ok := Date(text, MonthFirst); ok && !rdf.WellTyped(value, rdf.XSDDate) && !rdf.WellTyped(value, rdf.XSDDateTime) {
			t.Errorf("Date(%q) = %q", text, value)
		}
	})
}
