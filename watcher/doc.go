// Package watcher turns file system events into "look at these paths again". It knows no RDF.
//
// [Walk] says which files a root holds, and is the truth. A [Watcher] only says when and where a
// walk is worth while: it may report a path that has not changed, so the caller compares stamps.
// Every change is followed by a report of its path or of a folder above it: soon if the system sent
// an event, and at the next rescan if it did not.
//
// Roots are absolute paths. All paths are the ones that the user sees, with links left unresolved.
package watcher
