package e2e

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

// splitQuestions parts Spider's questions by database. Every sixth database, by name, is held out: nothing in
// package ask is to be changed with its questions in view.
func splitQuestions(t *testing.T, all []byte) (tuning, heldOut []byte) {
	byGraph := map[string][]byte{}
	for line := range bytes.Lines(all) {
		var q struct{ Graph string }
		if err := json.Unmarshal(line, &q); err != nil {
			t.Fatal(err)
		}
		byGraph[q.Graph] = append(byGraph[q.Graph], line...)
	}
	for i, name := range slices.Sorted(maps.Keys(byGraph)) {
		if i%6 == 5 {
			heldOut = append(heldOut, byGraph[name]...)
		} else {
			tuning = append(tuning, byGraph[name]...)
		}
	}
	return tuning, heldOut
}

// TestJudgedQuestions holds the figures that docs/ask.md states. With -v it lists the misses, but for those held out.
func TestJudgedQuestions(t *testing.T) {
	s, judge, python := newSite(t), fixture.Shared(t, "judge-questions"), fixture.Program(t, "python3")
	if _, err := os.Stat("/usr/share/wordnet/index.noun"); err != nil {
		fixture.Missing(t, "needs Debian's wordnet-base: %v", err)
	}
	read := func(name string) []byte {
		text, err := os.ReadFile(fixture.Shared(t, "questions", name))
		s.must(err)
		return text
	}
	// The judge looks for the graphs beside the folder of the questions.
	for _, folder := range []string{"graphs", "tables"} {
		s.must(os.Symlink(fixture.Shared(t, folder), s.path(folder)))
	}
	tuning, heldOut := splitQuestions(t, read("spider.jsonl"))
	for _, set := range []struct {
		name         string
		questions    []byte
		right, wrong float64
	}{
		{"typed", read("typed.jsonl"), 0.98, 0.02},
		{"tuning", tuning, 0.825, 0.12},
		{"held out", heldOut, 0.60, 0.20},
	} {
		t.Run(set.name, func(t *testing.T) {
			path := filepath.Join(s.path("data"), set.name+".jsonl")
			s.must(os.WriteFile(path, set.questions, 0o644))
			command := exec.CommandContext(t.Context(), python, judge, binary, path)
			if set.name != "held out" {
				command.Args = append(command.Args, "--misses")
			}
			out, err := command.CombinedOutput()
			if t.Logf("%s", out); err != nil {
				t.Fatal(err)
			}
			var got struct{ Right, Wrong float64 }
			lines := bytes.Split(bytes.TrimSpace(out), []byte("\n"))
			if err := json.Unmarshal(lines[len(lines)-1], &got); err != nil || got.Right < set.right || got.Wrong > set.wrong {
				t.Errorf("%.3f are right and %.3f wrong (%v); the floor is %.2f, and the ceiling %.3f", got.Right, got.Wrong, err, set.right, set.wrong)
			}
		})
	}
}
