package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/keytrail/keytrail/api"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

var update = flag.Bool("update", false, "add new names, flags and routes to testdata/promises.txt")

func TestPromisesAreKept(t *testing.T) {
	offered := map[string]bool{}
	note := func(format string, args ...any) { offered[fmt.Sprintf(format, args...)+"\n"] = true }
	exportedNames(t, note)
	routes(t, note)
	eachCommand(new(app).root(), func(cmd *cobra.Command) {
		note("command %s", cmd.CommandPath())
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			note("command %s --%s %s", cmd.CommandPath(), f.Name, f.Value.Type())
			if f.Shorthand != "" {
				note("command %s -%s is --%s", cmd.CommandPath(), f.Shorthand, f.Name)
			}
		})
	})

	path := fixture.Repo(t, "testdata", "promises.txt")
	listing, err := os.ReadFile(path)
	must(t, err)
	unlisted := maps.Clone(offered)
	for line := range strings.Lines(string(listing)) {
		if !offered[line] {
			t.Errorf("promised, and gone: %s", line)
		}
		delete(unlisted, line)
	}
	if *update && !t.Failed() {
		must(t, os.WriteFile(path, []byte(strings.Join(slices.Sorted(maps.Keys(offered)), "")), 0o644))
		return
	}
	for line := range unlisted {
		t.Errorf("new, and a promise for good once -update has listed it: %s", line)
	}
}

// exportedNames notes what the packages that another module can import declare.
func exportedNames(t *testing.T, note func(string, ...any)) {
	for _, pattern := range []string{"*.go", "*/*.go"} {
		paths, err := filepath.Glob(fixture.Repo(t, pattern))
		must(t, err)
		for _, path := range paths {
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
			must(t, err)
			if strings.HasSuffix(path, "_test.go") || file.Name.Name == "main" || !ast.FileExports(file) {
				continue
			}
			for _, decl := range file.Decls {
				declared(decl, func(format string, args ...any) { note("go "+file.Name.Name+"."+format, args...) })
			}
		}
	}
}

func declared(decl ast.Decl, note func(string, ...any)) {
	ast.Inspect(decl, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncDecl:
			name := node.Name.Name
			if node.Recv != nil {
				name = strings.TrimPrefix(types.ExprString(node.Recv.List[0].Type), "*") + "." + name
			}
			if ast.IsExported(name) {
				note("%s(%s) (%s)", name, typesOf(node.Type.Params), typesOf(node.Type.Results))
			}
		case *ast.ValueSpec:
			for _, name := range node.Names {
				note("%s value", name)
			}
		case *ast.TypeSpec:
			structure, ok := node.Type.(*ast.StructType)
			if !ok {
				note("%s type %s", node.Name, types.ExprString(node.Type))
				break
			}
			note("%s type struct", node.Name)
			for _, field := range structure.Fields.List {
				for _, name := range field.Names {
					note("%s.%s %s", node.Name, name, types.ExprString(field.Type))
				}
				if field.Names == nil {
					note("%s embeds %s", node.Name, types.ExprString(field.Type))
				}
			}
		default:
			return true
		}
		return false
	})
}

func typesOf(fields *ast.FieldList) string {
	var list []string
	for i := 0; fields != nil && i < len(fields.List); i++ {
		for range max(1, len(fields.List[i].Names)) {
			list = append(list, types.ExprString(fields.List[i].Type))
		}
	}
	return strings.Join(list, ", ")
}

// routes notes the routes, their parameters and the fields of their JSON, from the OpenAPI document.
func routes(t *testing.T, note func(string, ...any)) {
	server, err := api.New(api.Options{})
	must(t, err)
	reply := httptest.NewRecorder()
	server.ServeHTTP(reply, httptest.NewRequest(http.MethodGet, "http://localhost/openapi.json", nil))
	var doc struct {
		Paths      map[string]map[string]struct{ Parameters []struct{ Name, In string } }
		Components struct {
			Schemas map[string]struct{ Properties map[string]any }
		}
	}
	must(t, json.Unmarshal(reply.Body.Bytes(), &doc))
	for path, operations := range doc.Paths {
		for method, operation := range operations {
			note("route %s %s", path, strings.ToUpper(method))
			for _, p := range operation.Parameters {
				note("route %s %s %s %s", path, strings.ToUpper(method), p.In, p.Name)
			}
		}
	}
	for name, schema := range doc.Components.Schemas {
		for field := range schema.Properties {
			note("json %s.%s", name, field)
		}
	}
}
