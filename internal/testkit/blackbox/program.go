// Package blackbox runs the real keytrail program as a child process and talks to it as a user would.
// Benchmarks and end-to-end tests share it.
package blackbox

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Build compiles keytrail into dir and returns its path. The working directory must be in the module.
func Build(ctx context.Context, dir string) (string, error) {
	path := filepath.Join(dir, "keytrail")
	build := exec.CommandContext(ctx, "go", "build", "-o", path, "github.com/keytrail/keytrail/cmd/keytrail")
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("build keytrail: %w\n%s", err, out)
	}
	return path, nil
}

// A Program is the keytrail binary and the database that it works on.
type Program struct {
	Path string
	DB   string   // a folder or a PostgreSQL URL
	Env  []string // added to the environment, from which the user's own KEYTRAIL_ settings are taken
}

// Start starts a command. It is killed when ctx ends.
func (p Program) Start(ctx context.Context, args ...string) (*Process, error) {
	cmd := exec.CommandContext(ctx, p.Path, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "KEYTRAIL_") })
	cmd.Env = append(append(cmd.Env, "KEYTRAIL_DB="+p.DB), p.Env...)
	proc := &Process{cmd: cmd, done: make(chan struct{}), Started: time.Now()}
	cmd.Stdout, cmd.Stderr = &proc.Stdout, &proc.Stderr
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		defer close(proc.done)
		if err := cmd.Wait(); err != nil {
			proc.err = fmt.Errorf("keytrail %s: %w\n%s", args[0], err, &proc.Stderr)
		}
	}()
	return proc, nil
}

// Run runs a command to its end and returns its standard output.
func (p Program) Run(ctx context.Context, args ...string) (string, error) {
	proc, err := p.Start(ctx, args...)
	if err != nil {
		return "", err
	}
	err = proc.Wait()
	return proc.Stdout.String(), err
}

// A Process is a command that has started.
type Process struct {
	Started        time.Time
	Stdout, Stderr Output

	cmd  *exec.Cmd
	done chan struct{}
	err  error
}

// PID returns the id of the process.
func (p *Process) PID() int { return p.cmd.Process.Pid }

// Done is closed when the process has ended.
func (p *Process) Done() <-chan struct{} { return p.done }

// Wait waits for the end. Its error quotes what the process wrote to standard error.
func (p *Process) Wait() error {
	<-p.done
	return p.err
}

// Stop interrupts the process, as Ctrl-C does, and waits for its end.
func (p *Process) Stop() error {
	_ = p.cmd.Process.Signal(os.Interrupt) // if it has ended already, Wait says how
	return p.Wait()
}

// Kill ends the process without warning, and waits until it has gone.
func (p *Process) Kill() {
	_ = p.cmd.Process.Kill() // it may have ended already
	<-p.done
}

// PeakMemory returns the most resident bytes, mapped files included, that the running process has
// had. It is 0 once the process has ended, and on systems other than Linux.
//
// The figure that wait4 gives would not do: it starts from the peak of the parent.
func (p *Process) PeakMemory() int64 { return p.statusBytes("VmHWM:") }

// AnonymousMemory is like PeakMemory, for the bytes that are resident now and belong to no file.
func (p *Process) AnonymousMemory() int64 { return p.statusBytes("RssAnon:") }

func (p *Process) statusBytes(field string) int64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.PID()))
	_, rest, _ := strings.Cut(string(status), field)
	number, _, _ := strings.Cut(rest, "kB")
	kB, _ := strconv.ParseInt(strings.TrimSpace(number), 10, 64)
	return kB << 10
}

// An Output collects what a process writes, and may be read meanwhile.
type Output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *Output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *Output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}
