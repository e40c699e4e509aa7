// Package trail lists the walks that satisfy a query: lazily, shortest first, and in an order that
// depends only on the graph and the query. Path variables, path nodes, the paths route and the ρ
// operators all list through it.
//
//	q := trail.Query{
//		From:   trail.Only(ann),
//		Filter: trail.And(trail.ContainsAny(bo), trail.Cost(1, 3)),
//	}
//	for walk, err := range trail.List(ctx, g, q) { … }
//
// # How it works
//
// A query is planned into length bounds, edges to leave out, and an automaton that every wanted walk
// satisfies. The product of graph and automaton is explored breadth first, from both ends where both
// are known, also from a required node, and always on the cheaper side. What has been explored is the
// region. Once the depths add up to n, it holds every wanted walk of up to n edges, and says how far
// each of its nodes is from the goal. Between two ends and through required nodes, the graph is first
// narrowed to a corridor, by a plain search of each leg.
//
// Walks are then listed one length at a time by a depth-first search that takes only steps from which
// the goal is near enough. So memory depends on the region and never on the number of walks.
//
// The distances ignore that a walk may not repeat itself, so the search can stray where the only way
// out is the way it came. When it has long found nothing, it measures again with its own steps
// blocked, which ends such detours. With filters the problem is NP-hard; there the budget ends them.
package trail
