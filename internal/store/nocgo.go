//go:build !cgo

package store

// Without cgo the SQLite driver compiles, and fails only when it is used. This line stops the build
// instead, and the compiler quotes it.
const _ int = "keytrail needs cgo for SQLite: install a C compiler (apt install gcc libc6-dev, or xcode-select --install) and build with CGO_ENABLED=1"
