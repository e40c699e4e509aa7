package api

import (
	"net/http"

	"github.com/keytrail/keytrail/web"
)

// table returns every route. Each GET route also answers HEAD.
func (s *Server) table() []route {
	const get, post, put, del = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete
	const created, noContent = http.StatusCreated, http.StatusNoContent
	page, reconciler := web.Handler(), new(reconciler)

	routes := []route{
		{get, "/api/v1/search", read, searches, "Find the small subgraphs that connect some words", fromURL(database.Search).timed()},
		{get, "/api/v1/ask", read, heavy, "Answer a question with all of its rows, or say why not", asking()},
		{get, "/api/v1/ask/examples", read, searches, "Give some questions that the graph can answer", plain(database.questions)},
		{get, "/api/v1/suggest", read, searches, "Complete the name that a query ends with", fromURL(database.Suggest).timed()},
		{get, "/api/v1/paths", read, heavy, "List the paths between two things, shortest first", fromURL(database.Paths).timed()},
		{get, "/api/v1/relate", read, heavy, "List the associations between two things", fromURL(database.Relate).timed()},
		{get, "/api/v1/entity", read, searches, "Show what is said of a node, and what points at it", fromURL(database.Entity)},
		{post, "/api/v1/things", read, searches, "Look up the labels and classes of nodes", fromBody(database.things)},
		{get, "/api/v1/overview", read, searches, "Picture the graph's shape, with example queries", fromURL(database.overview)},

		{get, "/sparql", read, noLane, "Run a query, or describe the service", protocol()},
		{post, "/sparql", read, noLane, "Run a query, or with write access an update", protocolByPost()},
		{get, "/api/v1/prefixes", read, noLane, "List the prefixes that queries need not declare", plain(database.prefixes)},
		{get, "/api/v1/vocabulary", read, searches, "List the commonest classes and predicates, with their labels", fromURL(database.vocabulary)},

		{get, "/api/v1/folders", read, searches, "List the folder nodes and path nodes", plain(database.folders)},
		{post, "/api/v1/folders", write, writes, "Keep some paths, just as they are, as a path node", fromBody(database.savePaths)},
		{get, "/api/v1/folders/{name}", read, heavy, "Read a folder or path node, with its contents", fromURL(database.folder)},
		{post, "/api/v1/folders/{name}/refresh", write, writes, "Make a folder or path node anew from its definition", fromURL(database.refreshFolder).timed()},
		{del, "/api/v1/folders/{name}", write, writes, "Drop a folder or path node", custom(dropFolder).succeeding(noContent)},

		{get, "/api/v1/stats", read, noLane, "Count what the index holds", plain(database.Stats)},
		{get, "/api/v1/sources", read, searches, "List the roots and their files, with errors and warnings", plain(database.Sources)},
		{get, "/api/v1/tables", read, searches, "List the tables, with the types, keys and links that were found", plain(database.Tables)},
		{get, "/api/v1/tables/datapackage", read, searches, "Declare the same as a Data Package, to edit", plain(database.DataPackage)},
		{get, "/api/v1/events", read, streams, "Follow the generations as server-sent events", custom(events, "text/event-stream")},
		{get, "/api/v1/export", read, heavy, "Download all statements", custom(export, datasetTypes()...)},

		{post, "/api/v1/changes", write, writes, "Delete and then insert statements, atomically", fromBody(database.Apply)},
		{post, "/api/v1/changes/rename-node", write, writes, "Give a node another id", fromBody(database.renameNode)},
		{post, "/api/v1/changes/delete-node", write, writes, "Delete a node with all its edges", fromBody(database.deleteNode)},
		{post, "/api/v1/changes/change-predicate", write, writes, "Give an edge another predicate", fromBody(database.changePredicate)},

		{get, "/store", read, heavy, "Download a graph", custom(getGraph, graphTypes()...)},
		{put, "/store", write, uploads, "Replace a graph", loading(putGraph).succeeding(http.StatusOK, created)},
		{post, "/store", write, uploads, "Add to a graph, or with no graph named to the dataset", loading(postGraph).succeeding(http.StatusOK, created)},
		{del, "/store", write, writes, "Remove a graph", custom(deleteGraph).succeeding(noContent)},

		{post, "/mcp", read, noLane, "Answer an AI assistant by the Model Context Protocol", s.assistants()},
		{get, "/reconcile", read, noLane, "Describe the reconciliation service, match a batch of names, or fetch their values", reconciler.byURL()},
		{post, "/reconcile", read, noLane, "Match a batch of names, or fetch their values", reconciler.byForm()},
		{get, "/reconcile/suggest/{what}", read, searches, "Complete the name of an entity, a type or a property", custom(reconciler.suggest, "application/json").timed()},
		{get, "/reconcile/properties", read, searches, "Propose the properties to fetch for a type", custom(proposeProperties, "application/json").timed()},
		{get, previewPath, read, searches, "Show an entity in a small frame", custom(preview, "text/html")},

		{get, "/", open, noLane, "Show the search page", foreign(page, "text/html")},
		{get, "/assets/{file...}", open, noLane, "Give a file of the page", foreign(page)},
		{get, "/healthz", open, noLane, "Succeed while the process lives", custom(health, "text/plain")},
		{get, "/readyz", open, noLane, "Succeed once the first load is searchable", custom(readiness, "text/plain")},
		{get, "/metrics", read, noLane, "Report metrics to Prometheus", foreign(s.metrics.handler(), "text/plain")},
		{get, "/openapi.json", open, noLane, "Describe these routes in OpenAPI", custom(openAPI, "application/json")},
		{get, "/docs", open, noLane, "Describe these routes to a reader", custom(reference, "text/html")},

		{post, "/owner/index", ownerOnly, writes, "Add roots and read them", writing(fromBody(database.index))},
		{post, "/owner/forget", ownerOnly, writes, "Drop roots", writing(fromBody(database.forget))},
		{post, "/owner/load", ownerOnly, writes, "Load a stream", writing(custom(load))},
		{post, "/owner/tool", ownerOnly, noLane, "Run a tool of the Model Context Protocol", custom(ownerTool)},
		{post, "/owner/check", ownerOnly, heavy, "Compare the index with a rebuild", plain(database.check)},
		{post, "/owner/backup", ownerOnly, heavy, "Copy the database", fromBody(database.backup)},
	}
	if s.opts.Pprof {
		routes = append(routes, route{get, "/debug/pprof/{profile}", read, streams, "Profile the server", custom(profile, "application/octet-stream")})
	}
	return routes
}
