// Bench measures keytrail beside its peers, and prints the tables of docs/benchmarks.md.
//
//	go run ./bench [-suites build,search] [-sizes 1M,10M] [-db postgres://…]
//
// Tables go to standard output and progress to standard error. Each suite is one file.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"time"
)

// A suite measures one thing and prints its tables with [lab.print].
type suite struct {
	name string
	run  func(context.Context, *lab) error
}

func suites() []suite {
	return []suite{
		{"build", benchBuild},
		{"search", benchSearch},
		{"textbook", benchTextbook},
		{"judged", benchJudged},
		{"sparql", benchSPARQL},
		{"shop", benchShop},
		{"questions", benchQuestions},
		{"pconstruct", benchPConstruct},
		{"paths", benchPaths},
		{"relate", benchRelate},
		{"reconcile", benchReconcile},
		{"changes", benchChanges},
		{"traffic", benchTraffic},
		{"memory", benchMemory},
		{"files", benchFiles},
		{"tables", benchTables},
	}
}

// options are the command line.
type options struct {
	suites   []suite
	sizes    []int    // triples, ascending
	limits   []string // of memory
	seed     uint64
	samples  int // timed requests of each kind
	duration time.Duration
	virtuoso bool
	shared   string
	postgres string
	shards   int
	binary   string
}

func main() {
	opts, err := parseOptions(os.Args[1:])
	if err != nil {
		if errors.Is(err, flag.ErrHelp) {
			return
		}
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err = run(ctx, opts, os.Stdout, os.Stderr)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func parseOptions(args []string) (options, error) {
	opts := options{suites: suites(), sizes: []int{1_000_000}, limits: []string{"none", "512MiB", "128MiB"}}
	var names []string
	for _, s := range opts.suites {
		names = append(names, s.name)
	}
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.Func("suites", "`names` of the suites to run (default "+strings.Join(names, ",")+")", func(list string) error {
		opts.suites = nil
		for name := range strings.SplitSeq(list, ",") {
			at := slices.Index(names, name)
			if at < 0 {
				return fmt.Errorf("there is no suite %q", name)
			}
			opts.suites = append(opts.suites, suites()[at])
		}
		return nil
	})
	flags.Func("sizes", "`triples` in the generated graphs, as in 100k,1M (default 1M)", func(list string) (err error) {
		opts.sizes, err = parseSizes(list)
		return err
	})
	flags.Func("limits", "`sizes` for --memory-limit in the memory suite (default "+strings.Join(opts.limits, ",")+")", func(list string) error {
		opts.limits = strings.Split(list, ",")
		return nil
	})
	flags.Uint64Var(&opts.seed, "seed", 1, "seed of the graphs and queries")
	flags.IntVar(&opts.samples, "samples", 100, "timed requests of each kind")
	flags.DurationVar(&opts.duration, "duration", 10*time.Second, "length of the traffic suite")
	flags.BoolVar(&opts.virtuoso, "virtuoso", true, "load the graphs into Virtuoso too")
	flags.StringVar(&opts.shared, "shared", cmp.Or(os.Getenv("KEYTRAIL_SHARED"), "../shared"), "`folder` of the real graphs, judged queries and peers")
	flags.StringVar(&opts.postgres, "db", "", "`URL` of a PostgreSQL server to use instead of SQLite, or \"postgres\" to start one; databases are made on it and dropped")
	flags.IntVar(&opts.shards, "shards", 0, "with -db, how many more servers to start as shards")
	flags.StringVar(&opts.binary, "keytrail", "", "`path` of the program to measure (default: build it)")
	err := flags.Parse(args)
	if err == nil && (flags.NArg() > 0 || opts.samples < 1) {
		err = errors.New("bench takes flags only, and at least one sample")
		fmt.Fprintln(flags.Output(), err)
	}
	return opts, err
}

// run goes on after a suite that fails, so that a long run still gives the other tables.
func run(ctx context.Context, opts options, out, progress io.Writer) (err error) {
	l, err := newLab(opts, out, progress)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, l.close()) }()
	fmt.Fprintf(out, "%s\n\n", describeRun(opts))
	for _, s := range opts.suites {
		l.logf("suite %s", s.name)
		if failure := s.run(ctx, l); failure != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", s.name, failure))
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return err
}
