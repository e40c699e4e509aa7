package store

import (
	"errors"
	"syscall"

	"golang.org/x/sys/unix"
)

// limitSilence ends a connection whose data goes unacknowledged. Keep-alive probes cover only idle ones,
// and Linux would go on sending for a quarter of an hour.
func limitSilence(milliseconds int) func(string, string, syscall.RawConn) error {
	return func(network, _ string, conn syscall.RawConn) (err error) {
		if network == "unix" {
			return nil
		}
		failure := conn.Control(func(fd uintptr) {
			err = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, milliseconds)
		})
		return errors.Join(failure, err)
	}
}
