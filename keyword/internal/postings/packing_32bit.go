//go:build 386 || arm || mips || mipsle

package postings

// Bleve passes a frequency as an int, so here the sizes of packing.go would be cut off in silence. This
// line stops the build instead, and the compiler quotes it.
const _ int = "keytrail needs a 64-bit system: build with GOARCH=amd64 or arm64"
