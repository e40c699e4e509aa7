package main

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/keytrail/keytrail/api"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

func TestEveryFlagHasAVariableAndIsDocumented(t *testing.T) {
	manual, err := os.ReadFile(fixture.Repo(t, "docs", "commands.md"))
	must(t, err)
	samples := map[string]string{"bool": "true", "duration": "7s"}
	eachCommand(new(app).root(), func(cmd *cobra.Command) {
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			sample := cmp.Or(samples[f.Value.Type()], "7")
			if c, ok := f.Value.(*choice); ok {
				sample = c.allowed[1]
			} else if _, ok := f.Value.(*iri); ok {
				sample = "urn:seven"
			}
			t.Run(cmd.Name()+"/"+f.Name, func(t *testing.T) {
				variable := "KEYTRAIL_" + strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_"))
				if variable == testDataVariable {
					t.Setenv(variable, "/some/folder")
					variable = "KEYTRAIL_" + strings.ToUpper(cmd.Name()) + "_SHARED"
				}
				t.Setenv(variable, sample)
				if must(t, readEnvironment(cmd)); strings.Trim(f.Value.String(), "[]") != sample {
					t.Errorf("the flag is %s, want %s", f.Value, sample)
				}
				if !strings.Contains(string(manual), "-"+f.Name) {
					t.Error("docs/commands.md does not name it")
				}
			})
		})
	})
}

func TestEveryParameterHasAFlag(t *testing.T) {
	server, err := api.New(api.Options{})
	must(t, err)
	reply := httptest.NewRecorder()
	server.ServeHTTP(reply, httptest.NewRequest(http.MethodGet, "http://localhost/openapi.json", nil))
	var doc struct {
		Paths map[string]struct {
			Get struct {
				Parameters []struct {
					Name     string
					Required bool
				}
			}
		}
	}
	must(t, json.Unmarshal(reply.Body.Bytes(), &doc))
	a := new(app)
	for _, cmd := range []*cobra.Command{a.search(), a.paths(), a.relate()} {
		flags := map[string]bool{}
		cmd.Flags().VisitAll(func(f *pflag.Flag) { flags[strings.ReplaceAll(f.Name, "-", "_")] = true })
		delete(flags, "json") // these two only say how the reply is shown
		delete(flags, "trees")
		for _, p := range doc.Paths["/api/v1/"+cmd.Name()].Get.Parameters {
			if !p.Required && !flags[p.Name] {
				t.Errorf("%s has no flag for %s", cmd.Name(), p.Name)
			}
			delete(flags, p.Name)
		}
		if len(flags) > 0 {
			t.Errorf("the route of %s has no parameter for %v", cmd.Name(), flags)
		}
	}
}

func TestSize(t *testing.T) {
	for text, want := range map[string]size{
		"100": 100, "100B": 100, "2k": 2 << 10, "64MiB": 64 << 20, "64 MB": 64 << 20, "3G": 3 << 30,
		"": 0, "0": 0, "-1M": 0, "1.5G": 0, "M": 0, "9999999999T": 0,
	} {
		var got size
		if err := got.Set(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("%q is %d, %v", text, got, err)
		}
	}
}

func TestRedact(t *testing.T) {
	for text, want := range map[string]string{
		"/srv/db":                              "/srv/db",
		"postgres://ann@db:5432/kt":            "postgres://ann@db:5432/kt",
		"postgres://ann:s3@c/r t@db/kt":        "postgres://ann:xxxxx@db/kt",
		"postgres://db/kt?password=s3&user=an": "postgres://db/kt?password=xxxxx&user=an",
	} {
		if got := redact(text); got != want {
			t.Errorf("%s is shown as %s", text, got)
		}
	}
}
