package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"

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
	port, err := freePort()
	if err != nil {
		return virtuosoLoad{}, err
	}
	l.logf("loading %s triples into Virtuoso", formatSize(size))
	cmd := exec.CommandContext(ctx, script, file)
	cmd.Env = append(os.Environ(), fmt.Sprint("VIRTUOSO_PORT=", port))
	cmd.Stderr = l.progress
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) } // lets it stop its server
	load, err := blackbox.Decode[virtuosoLoad](cmd.Output())
	if err != nil {
		return load, fmt.Errorf("load Virtuoso: %w", err)
	}
	return load, nil
}

func freePort() (int, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}
