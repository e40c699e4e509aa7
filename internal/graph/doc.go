// Package graph is the compact copy of the tables that every reader works on.
//
// A [Graph] is one generation of the data and never changes. It is a base, mapped from a file, under
// an overlay in memory of the changes made since. [Graph.Apply] makes the next generation at the cost
// of the change, and [Write] folds an overlay into a new base.
//
// Stored paths share their prefixes, so the edges and one mark for each node, whether paths pass
// through it, spell out every row of PATHS and PATHNODES. Package fullpath reads them that way.
//
// A Graph is safe for concurrent use. The slices that it returns are sorted, must not be written to,
// and are valid only while its [File] is open and it is held (see [Graph.Hold]). Terms are copies and stay valid.
package graph
