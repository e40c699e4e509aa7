package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// timings are the durations of like operations.
type timings []time.Duration

// time runs an operation and adds its duration.
func (t *timings) time(operation func() error) error {
	start := time.Now()
	err := operation()
	*t = append(*t, time.Since(start))
	return err
}

// timeReply times a request until the last byte of its reply, which it returns.
func (t *timings) timeReply(request func() ([]byte, error)) (body []byte, err error) {
	err = t.time(func() error {
		body, err = request()
		return err
	})
	return body, err
}

func (t timings) median() string { return formatDuration(percentile(t, 50)) }
func (t timings) p95() string    { return formatDuration(percentile(t, 95)) }
func (t timings) worst() string  { return formatDuration(percentile(t, 100)) }

// percentile returns the least value that p percent of the values do not exceed; zero if there are none.
func percentile[T cmp.Ordered](values []T, p int) T {
	if len(values) == 0 {
		var zero T
		return zero
	}
	return slices.Sorted(slices.Values(values))[(len(values)*p+99)/100-1]
}

// formatNumber keeps two significant digits of a small number, and no decimals of a large one.
func formatNumber(x float64) string {
	decimals := 0
	if x > 0 && x < 10 {
		decimals = 1 - int(math.Floor(math.Log10(x)))
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

func formatDuration(d time.Duration) string {
	switch {
	case d >= time.Second:
		return fmt.Sprintf("%.1f s", d.Seconds())
	case d >= 100*time.Microsecond:
		return formatNumber(d.Seconds()*1e3) + " ms"
	}
	return formatNumber(d.Seconds()*1e6) + " µs"
}

func formatRatio(x float64) string { return formatNumber(x) + "×" }

func formatPercent(part, whole int) string {
	return formatNumber(100*float64(part)/float64(whole)) + "%"
}

// formatMemory takes 0 to mean that the system does not tell.
func formatMemory(bytes int64) string {
	if bytes == 0 {
		return "unknown"
	}
	return formatNumber(float64(bytes)/1e6) + " MB"
}

func formatSize(n int) string {
	switch {
	case n%1_000_000 == 0:
		return fmt.Sprint(n/1_000_000, "M")
	case n%1000 == 0:
		return fmt.Sprint(n/1000, "k")
	}
	return fmt.Sprint(n)
}

// minSize leaves room for queries in a graph of a tenth the size, which the changes suite adds.
const minSize = 10_000

func parseSizes(list string) ([]int, error) {
	var sizes []int
	for text := range strings.SplitSeq(list, ",") {
		size, err := strconv.Atoi(strings.NewReplacer("k", "000", "M", "000000").Replace(text))
		if err != nil || size < minSize {
			return nil, fmt.Errorf("%q is not a whole number of %s or more", text, formatSize(minSize))
		}
		sizes = append(sizes, size)
	}
	slices.Sort(sizes)
	return slices.Compact(sizes), nil
}
