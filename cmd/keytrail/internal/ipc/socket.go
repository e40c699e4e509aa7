// Package ipc carries the command line's requests to whichever process holds the database.
//
// A command keeps one connection for all its life, and speaks HTTP/2 on it so that it can ask for
// progress while it waits. That leads either through a Unix socket in the database's folder, which only
// the folder's owner can use, or through memory to the command's own process.
package ipc

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"runtime"
)

// maxSocketPath fits the sun_path of every system.
const maxSocketPath = 100

// socketPath has a folder of its own, because a socket is open to others between bind and chmod.
func socketPath(dir string) string { return filepath.Join(dir, "owner", "socket") }

// listen opens the socket of a database. The caller holds its lock, so any socket there is a dead one.
func listen(dir string) (l *net.UnixListener, err error) {
	path := socketPath(dir)
	if err := os.RemoveAll(filepath.Dir(path)); err != nil {
		return nil, err
	}
	if err := makePrivate(filepath.Dir(path)); err != nil {
		return nil, err
	}
	err = byShortName(path, func(name string) (err error) {
		l, err = net.ListenUnix("unix", &net.UnixAddr{Name: name, Net: "unix"})
		return err
	})
	if err != nil {
		return nil, err
	}
	l.SetUnlinkOnClose(false)
	if err := os.Chmod(path, 0o600); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

// ErrNobody says that no process answers on the socket.
var ErrNobody = errors.New("no process answers for the database")

// Dial connects to the process that holds the database in dir.
func Dial(ctx context.Context, dir string) (*Conn, error) {
	if dir == "" { // a database with no folder has no holder
		return nil, ErrNobody
	}
	var conn *Conn
	_, err := os.Lstat(socketPath(dir))
	if err == nil {
		err = byShortName(socketPath(dir), func(name string) error {
			socket, err := new(net.Dialer).DialContext(ctx, "unix", name)
			if err == nil {
				conn, err = greet(ctx, socket)
			}
			return err
		})
	}
	switch {
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("another user holds the database; run the command as that user, or use the HTTP API: %w", err)
	case err != nil:
		return nil, fmt.Errorf("%w: %w", ErrNobody, err)
	}
	return conn, nil
}

// byShortName calls use with a name for the socket that is short enough, by a link if need be.
func byShortName(path string, use func(name string) error) error {
	path, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	for _, name := range []string{path, filepath.Join(abbreviate(filepath.Dir(path)), filepath.Base(path))} {
		if len(name) <= maxSocketPath {
			return use(name)
		}
	}
	parent := os.TempDir()
	if len(parent) > maxSocketPath/2 && runtime.GOOS != "windows" {
		parent = "/tmp"
	}
	temp, err := os.MkdirTemp(parent, "keytrail")
	if err != nil {
		return err
	}
	defer os.RemoveAll(temp)
	link := filepath.Join(temp, "db")
	if err := os.Symlink(filepath.Dir(path), link); err != nil {
		return err
	}
	return use(filepath.Join(link, filepath.Base(path)))
}
