package reader

// The limits that keep a hostile or damaged file from exhausting the machine. docs/files.md states them.
const (
	maxTerm      = 64 << 20 // bytes of one term as written; under SkipBad, of one statement
	maxNamespace = 16 << 10 // bytes of a base or namespace, which each short name copies
	maxDepth     = 2000     // brackets, elements or objects open at once

	// Compressed data may expand to freeUnpacked bytes, and beyond that to unpackRatio times its own size.
	freeUnpacked = 96 << 20
	unpackRatio  = 300
	maxLayers    = 4         // of compression and archives within one another
	maxWindow    = 128 << 20 // that an xz or zstd stream may ask for

	// XML entities may expand to freeExpanded bytes and expandRatio times the text read so far.
	freeExpanded   = 8 << 20
	expandRatio    = 20
	maxEntityDepth = 64

	maxJSON       = 512 << 20 // bytes of a JSON-LD document, which is held in memory
	maxJSONValues = 2_000_000 // within one top-level node, which is expanded whole
	maxContexts   = 100       // in one @context

	// JSON-LD contexts may cost freeCopied copies of a term definition, and copyRatio for each byte.
	freeCopied = 4_000_000
	copyRatio  = 50

	maxAnnotated = 100_000 // operands of an equivalence in OWL/XML, times the elements of the annotations that each repeats

	maxSkipped = 1000 // skipped statements that a Report describes; it counts them all
)
