package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
)

// A virtuosoLoad is what the peer's script reports.
type virtuosoLoad struct {
	Seconds float64 `json:"load_with_text_s"`
	Bytes   int64   `json:"bytes"`
}

// findVirtuoso returns the script that loads a graph into Virtuoso, or why there is none to run.
func (l *lab) findVirtuoso() (script string, err error) {
	if !l.virtuoso {
		return "", errors.New("-virtuoso=false was given")
	}
	if _, err := exec.LookPath("virtuoso-t"); err != nil {
		return "", errors.New("virtuoso-t is not installed (Debian has it in virtuoso-opensource-7-bin)")
	}
	return l.sharedPath("peers", "virtuoso")
}

func (l *lab) loadVirtuoso(ctx context.Context, script string, size int) (virtuosoLoad, error) {
	file, err := l.graphFile(size)
	if err != nil {
		return virtuosoLoad{}, err
	}
	cmd, err := l.virtuosoCommand(ctx, script, file)
	if err != nil {
		return virtuosoLoad{}, err
	}
	load, err := blackbox.Decode[virtuosoLoad](cmd.Output())
	if err != nil {
		return load, fmt.Errorf("load Virtuoso: %w", err)
	}
	return load, nil
}

func (l *lab) virtuosoCommand(ctx context.Context, script, file string) (*exec.Cmd, error) {
	port, err := freePort()
	l.logf("loading %s into Virtuoso", filepath.Base(file))
	cmd := exec.CommandContext(ctx, script, file)
	cmd.Env = append(os.Environ(), fmt.Sprint("VIRTUOSO_PORT=", port))
	cmd.Stderr = l.progress
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) } // lets it stop its server
	return cmd, err
}

// serveVirtuoso runs measure while Virtuoso serves a file at an endpoint, which is empty if there is no Virtuoso.
func (l *lab) serveVirtuoso(ctx context.Context, file string, measure func(endpoint string) error) error {
	script, err := l.findVirtuoso()
	if err != nil {
		l.skip("Virtuoso", err)
		return measure("")
	}
	port, noPort := freePort()
	cmd, err := l.virtuosoCommand(ctx, script, file)
	cmd.Env = append(cmd.Env, fmt.Sprint("VIRTUOSO_HTTP=", port))
	input, noInput := cmd.StdinPipe() // it serves until this ends
	output, noOutput := cmd.StdoutPipe()
	if err = errors.Join(err, noPort, noInput, noOutput); err != nil {
		return err
	}
	if err = cmd.Start(); err != nil {
		return err
	}
	if _, err = bufio.NewReader(output).ReadString('\n'); err != nil { // its report of the load
		err = fmt.Errorf("load Virtuoso: %w", err)
	} else {
		err = measure(fmt.Sprintf("http://127.0.0.1:%d/sparql?default-graph-uri=urn:g", port))
	}
	return errors.Join(err, input.Close(), cmd.Wait())
}

func freePort() (int, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}
