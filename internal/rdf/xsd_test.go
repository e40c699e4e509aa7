package rdf

import (
	"strings"
	"testing"
)

func TestWellTyped(t *testing.T) {
	for _, c := range []struct{ datatype, good, bad string }{
		{"integer", "0|-007|+123456789012345678901234567890", "|-|1.0| 1|1e3"},
		{"decimal", "1|-1.|+.5|1.50", "|.|1e3|1,5|1.2.3"},
		{"double", "1|-1.e3|.5E-2|INF|-INF|NaN", "|e3|1e|inf|-NaN|0x10"},
		{"boolean", "true|false|0|1", "|True|yes"},
		{"byte", "-128|127|-0", "128|-129|99999999999999999999"},
		{"unsignedLong", "0|-0|18446744073709551615", "-1|18446744073709551616"},
		{"positiveInteger", "1|99999999999999999999", "0|-1"},
		{"nonPositiveInteger", "0|-99999999999999999999", "1"},
		{"date", "2024-02-29|2000-02-29Z|-0044-03-15|12345-01-31+14:00", "2023-02-29|1900-02-29|2024-04-31|24-01-01|2024-1-1"},
		{"dateTime", "2024-01-01T24:00:00|2024-01-01T01:02:03.4-05:00", "2024-01-01|2024-01-01 01:02:03|2024-01-01T01:02"},
		{"gYear", "1999|-0001", "99|1999-01"},
		{"duration", "P1Y|-PT0.5S|P1Y2M3DT4H5M6S", "P|PT|P1YT|1Y|P1S"},
		{"hexBinary", "|0aFF", "0|zz"},
		{"unheardOf", "|anything", ""},
	} {
		for text := range strings.SplitSeq(c.good, "|") {
			if !WellTyped(text, Term(NamespaceXSD+c.datatype)) {
				t.Errorf("%q should be a %s", text, c.datatype)
			}
		}
		for text := range strings.SplitSeq(c.bad, "|") {
			if c.bad != "" && WellTyped(text, Term(NamespaceXSD+c.datatype)) {
				t.Errorf("%q should be no %s", text, c.datatype)
			}
		}
	}
}
