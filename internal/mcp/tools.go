package mcp

import (
	"context"
	"encoding/json"
	"fmt"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/keytrail/keytrail"
)

// A Graph is what the tools read.
type Graph struct {
	*keytrail.DB
	Options keytrail.QueryOptions // the limits of a query
}

// A Tool is one thing that a model can call.
type Tool struct {
	Name string
	// Heavy says that it counts among the heavy queries, and not the searches.
	Heavy bool
	// Advice is what to try after a failure.
	Advice string
	// Run returns the reply to a call.
	Run func(ctx context.Context, g Graph, arguments json.RawMessage) (string, error)

	add func(*sdk.Server, Caller)
}

// Tools returns all tools.
func Tools() []Tool {
	return []Tool{
		define(Tool{Name: "overview", Advice: "Call overview with no arguments to see the kinds."}, Graph.overview,
			"Show what the graph holds: its kinds of thing, how they link, and their properties with example values. Call this first."),
		define(Tool{Name: "search", Advice: "Try a few plain words, such as a name."}, Graph.search,
			"Find things by keywords, or how several are connected. Each answer is a few connected facts that cover the words. "+
				"Typos are forgiven. It finds examples; for complete lists and counts use ask or query."),
		define(Tool{Name: "ask", Heavy: true, Advice: "Try a shorter question in the words of overview, or write a query."}, Graph.ask,
			"Answer a question in English with a complete table: lists, counts, sums, comparisons and rankings. "+
				"The reply says how the question was read, and gives the SPARQL. Check that the reading is what you meant."),
		define(Tool{Name: "entity", Advice: "Use search to find the thing, and pass its <id>."}, Graph.entity,
			"Show all that is said of one thing, and what points at it."),
		define(Tool{Name: "paths", Heavy: true, Advice: "Use search to find both ends, and pass their <id>s."}, Graph.paths,
			"List the shortest chains of facts that connect two things."),
		define(Tool{Name: "query", Heavy: true, Advice: "This tool only reads. Call overview for the ids of kinds and properties."}, Graph.query,
			"Run a read-only SPARQL 1.1 query. Well-known prefixes, and those of the loaded files, need no declaring."),
	}
}

// define gives a tool the schema of its method's arguments.
func define[In any](t Tool, do func(Graph, context.Context, In, *reply) error, description string) Tool {
	t.add = func(server *sdk.Server, call Caller) {
		tool := &sdk.Tool{
			Name: t.Name, Description: description,
			Annotations: &sdk.ToolAnnotations{ReadOnlyHint: true, IdempotentHint: true, OpenWorldHint: new(false)},
		}
		sdk.AddTool(server, tool, func(ctx context.Context, _ *sdk.CallToolRequest, in In) (*sdk.CallToolResult, any, error) {
			arguments, _ := json.Marshal(in) // our own plain structs
			text, err := call(ctx, Call{t.Name, arguments})
			if err != nil {
				return nil, nil, err
			}
			return &sdk.CallToolResult{Content: []sdk.Content{&sdk.TextContent{Text: text}}}, nil, nil
		})
	}
	t.Run = func(ctx context.Context, g Graph, arguments json.RawMessage) (string, error) {
		var in In
		if err := json.Unmarshal(arguments, &in); err != nil {
			return "", fmt.Errorf("%w: %w", keytrail.ErrInvalid, err)
		}
		var r reply
		err := do(g, ctx, in, &r)
		return r.String(), err
	}
	return t
}

// Loading returns what a model must know while files are being read. The progress may be nil.
func Loading(p *keytrail.Progress) string {
	stage := ""
	if p != nil && p.Total > 0 {
		stage = fmt.Sprintf(" (%s, %d%%)", p.Stage, 100*p.Done/p.Total)
	}
	return "The files are still loading" + stage + ", so this may be incomplete. Call again in a few seconds.\n"
}
