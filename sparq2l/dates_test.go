package sparq2l_test

import (
	"fmt"
	"regexp"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// typedForm abbreviates a literal: date(2020-01-01) is "2020-01-01"^^xsd:date.
var typedForm = regexp.MustCompile(`(^|[^:\w-])(date|dateTime|time|g[A-Z]\w+|\w*[dD]uration)\(([^()]*)\)`)

func withLiterals(text string) string { return typedForm.ReplaceAllString(text, `$1"$3"^^xsd:$2`) }

func TestDatesAndDurations(t *testing.T) {
	env := envOf("s p o")
	for _, c := range [][2]string{
		{`gYear(1720) >= gYear(1700)`, "true"},
		{`gYear(-0300) < gYear(-0044)`, "true"},
		{`gYear(1720) > 1700 && 1720 = gYear(1720)`, "true"},
		{`gYearMonth(1720-03) < gYearMonth(1720-11)`, "true"},
		{`gYear(1720) < date(1721-01-01) && gYearMonth(1719-12) < gYear(1720)`, "true"},
		{`date(1720-06-01) >= gYear(1720) && date(1720-06-01) <= gYear(1720)`, "true"},
		{`date(1720-06-01) > gYear(1720) || date(1720-06-01) < gYear(1720) || date(1720-01-01) = gYear(1720)`, "false"},
		{`dateTime(2021-01-01T00:00:00Z) > gYear(2020)`, "true"},
		{`dateTime(2021-03-01T00:00:00Z) >= date(2021-03-01) && dateTime(2021-03-31T23:59:59Z) < date(2021-04-01)`, "true"},
		{`dateTime(2021-03-01T01:00:00+02:00) < date(2021-03-01Z)`, "true"},
		{`dateTime(2021-03-02T00:00:00) > date(2021-03-01)`, "true"},
		{`date(2021-03-01) <= dateTime(2021-03-02T01:00:00Z)`, "true"},
		{`time(09:00:00) < time(10:30:00) && time(24:00:00) = time(00:00:00)`, "true"},
		{`time(09:00:00) < date(2021-03-01)`, "-"},
		{`gMonthDay(--02-29) < gMonthDay(--03-01)`, "true"},
		{`gYear(17) < gYear(1700)`, "-"},

		{`YEAR(gYear(-0044))`, "-44"},
		{`YEAR(gYear(1700+14:00))`, "1700"},
		{`MONTH(gYear(1700))`, "-"},
		{`MONTH(gYearMonth(1700-05))`, "5"},
		{`DAY(gDay(---31))`, "31"},
		{`HOURS(time(13:20:00-05:00))`, "13"},
		{`YEAR(time(13:20:00))`, "-"},
		{`TZ(gYear(1700Z))`, "Z"},
		{`DAY(date(2021-04-20) - date(2021-03-01))`, "50"},
		{`SECONDS(duration(-PT1M1.5S))`, "-1.5"},
		{`fn:years-from-duration(duration(P30M))`, "2"},

		{`date(2021-03-01) - date(2021-03-04)`, "-P3D"},
		{`dateTime(2000-10-30T06:12:00.25-05:00) - dateTime(1999-11-28T09:00:00.5Z)`, "P337DT2H11M59.75S"},
		{`dateTime(2021-03-01T12:00:00) - date(2021-03-01)`, "PT12H"},
		{`time(11:12:00Z) - time(04:00:00-05:00)`, "PT2H12M"},
		{`date(2021-03-01) - date(2021-03-01)`, "PT0S"},
		{`gYear(1888) - gYear(1720)`, "P168Y"},
		{`date(2020-01-31) + yearMonthDuration(P1M)`, "2020-02-29"},
		{`date(2020-02-29Z) - duration(P1Y1D)`, "2019-02-27Z"},
		{`dayTimeDuration(PT36H) + date(2020-12-31)`, "2021-01-01"},
		{`dateTime(2020-12-31T23:00:00+01:00) + dayTimeDuration(PT1H0.5S)`, "2021-01-01T00:00:00.5+01:00"},
		{`time(23:00:00) + dayTimeDuration(PT2H)`, "01:00:00"},
		{`gYear(0001) - yearMonthDuration(P45Y)`, "-0044"},
		{`gYear(2000) + dayTimeDuration(P1D)`, "-"},
		{`date(99999999999-12-31) + dayTimeDuration(P1D)`, "-"},
		{`date(2020-01-01) + 1`, "-"},

		{`dayTimeDuration(PT36H) > duration(P1D) && duration(P1Y) = yearMonthDuration(P12M)`, "true"},
		{`duration(P1M) > duration(P27D) && duration(P1Y) < duration(P367D)`, "true"},
		{`duration(P1M) > duration(P30D)`, "-"},
		{`duration(P1M) = duration(P30D)`, "false"},
		{`dayTimeDuration(PT1H) - dayTimeDuration(PT90M)`, "-PT30M"},
		{`yearMonthDuration(P1M) - dayTimeDuration(P1D)`, "-"},
		{`2.1 * dayTimeDuration(PT2H10M)`, "PT4H33M"},
		{`yearMonthDuration(P2Y11M) / 1.5`, "P1Y11M"},
		{`dayTimeDuration(P1D) / 0`, "-"},
		{`dayTimeDuration(P1D) * 1e30`, "-"},
		{`dayTimeDuration(P3D) / dayTimeDuration(PT12H)`, "6.0"},
		{`ABS(- dayTimeDuration(PT0.5S))`, "PT0.5S"},
		{`duration(P99999999999999999999D) > duration(P1D)`, "-"},

		{`ADJUST(dateTime(2002-03-07T10:00:00-07:00), dayTimeDuration(PT10H))`, "2002-03-08T03:00:00+10:00"},
		{`ADJUST(dateTime(2002-03-07T10:00:00), dayTimeDuration(-PT10H))`, "2002-03-07T10:00:00-10:00"},
		{`ADJUST(date(2002-03-07-07:00), dayTimeDuration(-PT10H))`, "2002-03-06-10:00"},
		{`ADJUST(time(10:00:00-07:00), "")`, "10:00:00"},
		{`ADJUST(time(10:00:00), dayTimeDuration(PT15H))`, "-"},

		{`xsd:gYear(date(-0044-03-15))`, "-0044"},
		{`xsd:gYear(950)`, "0950"},
		{`xsd:integer(gYear(1720))`, "1720"},
		{`xsd:date(gYearMonth(1720-05))`, "1720-05-01"},
		{`xsd:time(dateTime(2020-01-01T10:00:00.5Z))`, "10:00:00.5Z"},
		{`xsd:dayTimeDuration(" PT90M ")`, "PT1H30M"},
		{`xsd:yearMonthDuration(duration(P3D))`, "P0M"},

		{`math:sqrt(16)`, "4.0E0"},
		{`math:pow(2, 10)`, "1.024E3"},
		{`math:log10(1000)`, "3.0E0"},
		{`math:log(0)`, "-INF"},
		{`math:atan2(1, 1) * 4 = math:pi()`, "true"},
		{`math:sin("1")`, "-"},
	} {
		wantRows(t, env, withLiterals("SELECT ("+c[0]+" AS ?v) {}"), c[1])
	}
}

func TestDatesInOrderAndInGroups(t *testing.T) {
	env := envOf("s p o")
	for query, want := range map[string]string{
		`SELECT ?v { VALUES ?v { gYear(-0044) date(1720-06-01) gYear(10000) gYear(-0300) gYearMonth(1720-02) gYear(1720) } } ORDER BY ?v`: "-0300 < -0044 < 1720 < 1720-02 < 1720-06-01 < 10000",
		`SELECT ?v { VALUES ?v { duration(P1Y) duration(PT100H) duration(P2D) duration(-P1M) } } ORDER BY ?v`:                             "-P1M < P2D < PT100H < P1Y",
		`SELECT (SUM(?v) AS ?s) (AVG(?v) AS ?a) (MAX(?v) AS ?m) { VALUES ?v { dayTimeDuration(P9D) dayTimeDuration(P10D) } }`:             "P19D P9DT12H P10D",
		`SELECT (SUM(?v) AS ?s) { VALUES ?v { dayTimeDuration(P9D) date(2020-01-01) } }`:                                                  "-",
		`SELECT ?a { { SELECT ?a { VALUES ?a { gYear(1720) gYear(1888) } } } { SELECT ?b { VALUES ?b { 1720 1 } } } FILTER(?a = ?b) }`:    "1720",
	} {
		wantRows(t, env, withLiterals(query), want)
	}
}

// Package time is the model.
func TestDateArithmeticAgainstTheModel(t *testing.T) {
	env := envOf("s p o")
	instant := rapid.Custom(func(t *rapid.T) time.Time {
		zone := time.FixedZone("", 1800*rapid.IntRange(-28, 28).Draw(t, "zone"))
		return time.UnixMilli(rapid.Int64Range(-4e12, 4e12).Draw(t, "milliseconds")).In(zone)
	})
	rapid.Check(t, func(r *rapid.T) {
		a, b := instant.Draw(r, "a"), instant.Draw(r, "b")
		query := fmt.Sprintf(`SELECT (?a < ?b AS ?before) (?a + xsd:duration(STR(?b - ?a)) AS ?sum)
			(xsd:integer((?b - ?a) / dayTimeDuration(PT0.001S)) AS ?ms) (?a < xsd:gYear(YEAR(?b)) AS ?earlier)
			{ BIND(dateTime(%s) AS ?a) BIND(dateTime(%s) AS ?b) }`, a.Format(time.RFC3339Nano), b.Format(time.RFC3339Nano))
		want := fmt.Sprintf("%t %s %d %t", a.Before(b), b.In(a.Location()).Format(time.RFC3339Nano), b.Sub(a).Milliseconds(), a.Year() < b.Year())
		if rows, err := tryRows(t, env, withLiterals(query)); err != nil || len(rows) != 1 || rows[0] != want {
			r.Fatalf("got %q, %v\nwant %s", rows, err, want)
		}
	})
}
