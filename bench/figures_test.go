package main

import (
	"slices"
	"testing"
	"time"
)

func TestPercentile(t *testing.T) {
	values := []int{20, 19, 18, 17, 16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1}
	for p, want := range map[int]int{1: 1, 50: 10, 95: 19, 96: 20, 100: 20} {
		if got := percentile(values, p); got != want {
			t.Errorf("percentile %d is %d, want %d", p, got, want)
		}
	}
}

func TestFormatDuration(t *testing.T) {
	for d, want := range map[time.Duration]string{
		2500: "2.5 µs", 25_400: "25 µs", 254_000: "0.25 ms", 2_540_000: "2.5 ms", 254e6: "254 ms", 1234e7: "12.3 s",
	} {
		if got := formatDuration(d); got != want {
			t.Errorf("%v prints as %q, want %q", d, got, want)
		}
	}
}

func TestParseSizes(t *testing.T) {
	if got, err := parseSizes("27M,100k,12345,100000"); err != nil || !slices.Equal(got, []int{12_345, 100_000, 27_000_000}) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, bad := range []string{"", "M", "1.5M", "9k", "-1M", "1G"} {
		if _, err := parseSizes(bad); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func TestTable(t *testing.T) {
	table := newSizeTable("Title", []int{10_000, 1_000_000})
	table.extend("Time", "5 µs")
	table.extend("Time", "12 ms")
	const want = `### Title

|      | 10k triples | 1M triples |
| ---- | ----------: | ---------: |
| Time |        5 µs |      12 ms |
`
	if got := table.String(); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
