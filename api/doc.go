// Package api serves a keytrail database over HTTP.
//
// One table, in routes.go, names every route with its protection, its parameters and its reply. The
// router, the OpenAPI document and the reference page are all made from it.
//
// A [Server] promises that:
//   - without the right key, and from a foreign web page, nothing is read or written;
//   - a route that names a file of the server's machine exists only on [Server.Owner];
//   - every failure is an RFC 9457 [Problem], and a panic fails only its own request;
//   - a reply that fails halfway is broken off, and so never passes for a whole one.
package api
