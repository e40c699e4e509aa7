package main

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"strings"
)

// describeRun names the hardware and the settings, without which the figures mean little.
func describeRun(opts options) string {
	memory, store := "", "SQLite"
	var kB float64
	if _, err := fmt.Sscan(procField("/proc/meminfo", "MemTotal"), &kB); err == nil {
		memory = fmt.Sprintf(", %.0f GiB of memory", kB/(1<<20))
	}
	if opts.postgres != "" {
		store = fmt.Sprintf("PostgreSQL and %d shards", opts.shards)
	}
	return fmt.Sprintf("Measured on %s, %d cores%s, %s/%s, %s, with %s. Seed %d, %d samples of each kind.",
		cmp.Or(procField("/proc/cpuinfo", "model name"), "an unknown processor"), runtime.NumCPU(), memory,
		runtime.GOOS, runtime.GOARCH, runtime.Version(), store, opts.seed, opts.samples)
}

// procField returns the value of the first "name: value" line in a file, or "".
func procField(path, name string) string {
	text, _ := os.ReadFile(path) // only Linux has these files
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
