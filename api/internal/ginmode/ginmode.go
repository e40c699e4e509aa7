// Package ginmode keeps Gin from panicking, before main begins, at a value of $GIN_MODE that was meant
// for another program. Import it for that effect.
//
// Go initialises packages in the order of their import paths, as far as their imports allow. This one
// needs only os, and its path sorts before net/http, which Gin has to wait for.
package ginmode

import "os"

func init() {
	switch os.Getenv("GIN_MODE") {
	case "", "debug", "release", "test":
	default:
		_ = os.Unsetenv("GIN_MODE") // cannot fail for this name
	}
}
