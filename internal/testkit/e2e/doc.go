// Package e2e holds the tests that need the real program in a process of its own: they kill it,
// fill its disk, damage its files, edit under it and keep it busy.
//
// Vary or lengthen a run with
//
//	go test ./internal/testkit/e2e -timeout 1h -seed 7 -kills 500 -soak 5m
package e2e
