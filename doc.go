// Package keytrail is a keyword search engine for RDF graphs and tables.
//
// [Open] a database, [DB.Index] some files, and [DB.Search] returns the small subgraphs that connect a
// few words, best first. [DB.Ask] answers a question with all of its rows. [DB.Watch] follows the files
// as they change, and [DB.Apply] changes the data directly. For exact questions there are [DB.Query],
// [DB.Paths] and [DB.Relate].
//
// A DB promises that:
//   - a change is atomic, and is durable and searchable when its call returns;
//   - each read sees one whole generation, and never waits for a writer;
//   - an index that was kept up to date equals one that is built afresh, which [DB.Check] verifies;
//   - a result that a limit has cut short says so.
//
// Terms are given and returned as ids: the bare IRI, "_:name" for a blank node, or a literal as
// N-Triples writes it. The result types marshal to the replies of the HTTP API.
package keytrail
