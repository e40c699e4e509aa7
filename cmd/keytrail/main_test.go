package main

import (
	"context"
	"errors"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

// TestMain puts this test binary on the PATH as keytrail.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"keytrail": main}) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// program returns keytrail with a database that does not exist yet.
func program(t *testing.T, env ...string) blackbox.Program {
	return blackbox.Program{Path: fixture.Program(t, "keytrail"), DB: filepath.Join(t.TempDir(), "db"), Env: env}
}

// serve starts a server that must stop cleanly when the test ends.
func serve(t *testing.T, p blackbox.Program, args ...string) *blackbox.Server {
	t.Helper()
	server, err := p.Serve(context.WithoutCancel(t.Context()), args...)
	must(t, err)
	t.Cleanup(func() { must(t, server.Stop()) })
	return server
}

func runScripts(t *testing.T, dir string, setup func(env *testscript.Env, p blackbox.Program) error) {
	path, demo := fixture.Program(t, "keytrail"), fixture.Repo(t, "testdata", "demo")
	testscript.Run(t, testscript.Params{
		Dir: dir, RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
		Setup: func(env *testscript.Env) error {
			env.Setenv("DEMO", demo)
			return setup(env, blackbox.Program{Path: path, DB: filepath.Join(env.WorkDir, ".keytrail")})
		},
	})
}

// exits runs a command, as in "exits 2 keytrail nonsense", and checks its status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if failure, ok := errors.AsType[*exec.ExitError](ts.Exec(args[1], args[2:]...)); ok {
		got = failure.ExitCode()
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d", got)
	}
}

// TestKeeping runs the scripts that start with no database.
func TestKeeping(t *testing.T) {
	runScripts(t, "testdata/keep", func(*testscript.Env, blackbox.Program) error { return nil })
}

// TestAsking runs the scripts that start from the demo, with a server and without. The server has another working
// directory than the commands.
func TestAsking(t *testing.T) {
	demo := fixture.Repo(t, "testdata", "demo")
	t.Run("alone", func(t *testing.T) {
		runScripts(t, "testdata/ask", func(_ *testscript.Env, p blackbox.Program) error {
			_, err := p.Run(context.Background(), "index", demo)
			return err
		})
	})
	t.Run("served", func(t *testing.T) {
		runScripts(t, "testdata/ask", func(env *testscript.Env, p blackbox.Program) error {
			server, err := p.Serve(context.Background(), demo)
			if err == nil {
				env.Defer(server.Kill)
			}
			return err
		})
	})
}

func eachCommand(cmd *cobra.Command, visit func(*cobra.Command)) {
	visit(cmd)
	for _, sub := range cmd.Commands() {
		eachCommand(sub, visit)
	}
}

func TestHelpHasExamplesThatFindSomething(t *testing.T) {
	t.Parallel()
	p := program(t)
	_, err := p.Run(t.Context(), "index", fixture.Repo(t, "testdata", "demo"))
	must(t, err)
	eachCommand(new(app).root(), func(cmd *cobra.Command) {
		if cmd.Example == "" {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		for line := range strings.Lines(cmd.Example) {
			if cmd.GroupID != "Ask:" || strings.Contains(line, " -f ") {
				continue // it names files
			}
			shell := exec.CommandContext(t.Context(), "sh", "-c", line)
			shell.Env = append(shell.Environ(), "KEYTRAIL_DB="+p.DB)
			if out, err := shell.CombinedOutput(); err != nil || strings.Contains("\n"+string(out), "\nNo") {
				t.Errorf("%s: %v\n%s", line, err, out)
			}
		}
	})
}
