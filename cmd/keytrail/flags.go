package main

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/keytrail/keytrail/api"
)

// testDataVariable tells the tests and benchmarks where their data is, and so cannot stand for --shared.
const testDataVariable = "KEYTRAIL_SHARED"

// readEnvironment sets each flag that the command line has left alone from its variable.
func readEnvironment(cmd *cobra.Command) (err error) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if f.Changed || f.Name == "help" || f.Name == "version" {
			return
		}
		for _, scope := range []string{cmd.CommandPath(), cmd.Root().Name()} {
			name := strings.ToUpper(strings.NewReplacer("-", "_", " ", "_").Replace(scope + " " + f.Name))
			if value := os.Getenv(name); value != "" && name != testDataVariable {
				if failure := cmd.Flags().Set(f.Name, value); failure != nil {
					err = cmp.Or(err, fmt.Errorf("$%s: %w", name, failure))
				}
				return
			}
		}
	})
	return err
}

// params are the flags that a command hands to its route. Each has the name of its parameter, with
// dashes for underscores, and is sent only if it was given: the defaults are the server's.
type params struct{ *pflag.FlagSet }

func newParams() params { return params{pflag.NewFlagSet("", pflag.ContinueOnError)} }

func (p params) addTimeout() {
	p.Var(new(duration(api.DefaultLimits().QueryTime)), "timeout", "the longest time to take")
}

func (p params) addRaw() {
	p.Bool("raw", false, "write CSV and TSV for a program, without the guard against spreadsheet formulas")
}

// values returns the flags that were given, and the pairs of name and value.
func (p params) values(pairs ...string) url.Values {
	values := url.Values{}
	for pair := range slices.Chunk(pairs, 2) {
		values.Set(pair[0], pair[1])
	}
	p.VisitAll(func(f *pflag.Flag) {
		name := strings.ReplaceAll(f.Name, "-", "_")
		if !f.Changed {
			return
		}
		switch value := f.Value.(type) {
		case pflag.SliceValue:
			values[name] = value.GetSlice()
		case *size:
			values.Set(name, strconv.FormatInt(int64(*value), 10))
		default:
			values.Set(name, value.String())
		}
	})
	return values
}

// get returns the request for a route that takes only these flags, and the pairs of name and value.
func (p params) get(path string, pairs ...string) request {
	return request{method: http.MethodGet, path: path, query: p.values(pairs...), asTyped: true}
}

// A choice is a flag with few values.
type choice struct {
	value   string
	allowed []string
}

// addChoice adds such a flag. The first value is its default.
func addChoice(cmd *cobra.Command, flags *pflag.FlagSet, name, usage string, allowed ...string) *choice {
	c := &choice{allowed[0], allowed}
	flags.Var(c, name, usage+": "+strings.Join(allowed, ", "))
	cmd.Flags().AddFlagSet(flags)
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(allowed, cobra.ShellCompDirectiveNoFileComp)))
	return c
}

func (c *choice) String() string { return c.value }
func (c *choice) Type() string   { return "name" }

func (c *choice) Set(text string) error {
	if !slices.Contains(c.allowed, text) {
		return fmt.Errorf("choose from %s", strings.Join(c.allowed, ", "))
	}
	c.value = text
	return nil
}

// mediaTypes gives the Accept header of each value of --format.
var mediaTypes = map[string]string{
	"table": "text/turtle, " + resultsJSON + ";q=0.9", "json": resultsJSON, "xml": "application/sparql-results+xml",
	"csv": "text/csv", "tsv": "text/tab-separated-values", "turtle": "text/turtle", "trig": "application/trig",
	"ntriples": "application/n-triples", "nquads": "application/n-quads", "rdfxml": "application/rdf+xml", "jsonld": "application/ld+json",
}

func addFormat(cmd *cobra.Command, formats ...string) *choice {
	return addChoice(cmd, cmd.Flags(), "format", "what to print", formats...)
}

// A count is a flag for a number from 1.
type count int

func (c *count) String() string { return strconv.Itoa(int(*c)) }
func (c *count) Type() string   { return "int" }

func (c *count) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 {
		return errors.New("give a whole number from 1")
	}
	*c = count(n)
	return nil
}

// An iri is a flag for an absolute IRI, or for none.
type iri string

var scheme = regexp.MustCompile(`^<?[A-Za-z][A-Za-z0-9+.-]*:`)

func (i *iri) String() string { return string(*i) }
func (i *iri) Type() string   { return "string" }

func (i *iri) Set(text string) error {
	if text != "" && !scheme.MatchString(text) {
		return errors.New("give an absolute IRI, such as https://example.org/data/")
	}
	*i = iri(text)
	return nil
}

// A duration is a flag for a time above zero.
type duration time.Duration

func (d *duration) String() string { return time.Duration(*d).String() }
func (d *duration) Type() string   { return "duration" }

func (d *duration) Set(text string) error {
	t, err := time.ParseDuration(text)
	if err != nil || t <= 0 {
		return errors.New("give a time such as 200ms, 30s or 2h")
	}
	*d = duration(t)
	return nil
}

// A size is a flag for bytes, as in 512KiB, 64M or 2GB. All units are powers of 1024.
type size int64

const sizeUnits = "KMGT"

func (s *size) Type() string { return "size" }

func (s *size) String() string {
	n, unit := int64(*s), ""
	for i := 0; n > 0 && n%1024 == 0 && i < len(sizeUnits); i++ {
		n, unit = n/1024, sizeUnits[i:i+1]+"iB"
	}
	return strconv.FormatInt(n, 10) + unit
}

func (s *size) Set(text string) error {
	digits, shift := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I"), 0
	if at := strings.IndexAny(digits, sizeUnits); at >= 0 && at == len(digits)-1 {
		digits, shift = digits[:at], 10*(1+strings.IndexByte(sizeUnits, digits[at]))
	}
	n, err := strconv.ParseInt(strings.TrimSpace(digits), 10, 63-shift)
	if err != nil || n < 1 {
		return errors.New("give a size such as 512KiB or 64MiB")
	}
	*s = size(n << shift)
	return nil
}

func addJSON(cmd *cobra.Command) *bool {
	return cmd.Flags().Bool("json", false, "print the reply of the HTTP API")
}

// takes checks the number of arguments, and says what they should be. A most of -1 is no bound.
func takes(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || most >= 0 && len(args) > most {
			return fmt.Errorf("%s takes %s", cmd.Name(), what)
		}
		return nil
	}
}
