package api

// about tells what the type of a parameter cannot.
type about struct {
	doc      string
	required bool
	choices  []string
	least    int64
}

const thingDoc = "Keywords, or an <IRI>."

// vocabulary describes every parameter. A name means the same on all routes. Nothing changes it.
var vocabulary = map[string]about{
	"q":        {doc: `The words to search for, which may have "a phrase", -word and type:Class.`, required: true},
	"k":        {doc: "How many results. The default is 10.", least: 1},
	"limit":    {doc: "The most results."},
	"offset":   {doc: "How many results to pass over."},
	"lang":     {doc: "The language of labels, such as fr."},
	"counts":   {doc: "Counts the answers by template and by class."},
	"template": {doc: "Keeps the answers of one template, by its key in the counts."},
	"class":    {doc: "Keeps the answers about one class, by its IRI."},
	"in":       {doc: "Searches within the folder or path node of this name."},
	"explain":  {doc: "Tells how the result comes about."},
	"timeout":  {doc: "A time limit below the server's, such as 5s."},
	"id":       {doc: "The id of a node, as replies give it.", required: true},

	"reading": {doc: "Whose rows to give, counted from 0 among the readings."},
	"sort":    {doc: "Sorts all rows by this column, counted from 1. A minus sorts downwards.", least: -100},
	"why":     {doc: "Adds the statements behind this row, counted from 0 among all rows."},

	"from":       {doc: "Where paths start. " + thingDoc, required: true},
	"to":         {doc: "Where paths end. " + thingDoc, required: true},
	"direction":  {doc: "Which way paths may walk edges. The default is any.", choices: []string{"any", "forward"}},
	"mode":       {doc: "No node twice (the default), no edge twice, or only the shortest.", choices: []string{"simple", "trail", "shortest"}},
	"order":      {doc: "Shortest first (the default), or by the costs of keyword search.", choices: []string{"length", "relevance"}},
	"max_length": {doc: "The most edges in a result.", least: 1},
	"through":    {doc: "A thing that every path must pass. " + thingDoc},
	"avoid":      {doc: "A thing, or a class of things, that no path may pass. " + thingDoc},
	"predicate":  {doc: "Keeps to this predicate."},
	"shared":     {doc: "Counts a class or a literal that two things share as a connection."},
	"expression": {doc: "Adds the p-expression of all forward paths."},
	"a":          {doc: "The one thing. " + thingDoc, required: true},
	"b":          {doc: "The other thing. " + thingDoc, required: true},
	"kind":       {doc: "Which associations. The default is all.", choices: []string{"all", "path", "connect", "iso"}},

	"query":                 {doc: "A SPARQL, SPARQ2L or folder query."},
	"update":                {doc: "A SPARQL Update, an fconstruct or a pconstruct. Only by POST."},
	"default-graph-uri":     {doc: "Takes the place of FROM."},
	"named-graph-uri":       {doc: "Takes the place of FROM NAMED."},
	"using-graph-uri":       {doc: "Takes the place of USING."},
	"using-named-graph-uri": {doc: "Takes the place of USING NAMED."},
	"default_graph":         {doc: "Whether the default graph takes in the named ones.", choices: []string{"union", "plain"}},
	"raw":                   {doc: "Writes CSV and TSV for a program, without the guard against spreadsheet formulas."},
	"query_memory":          {doc: "A memory limit below the server's, in bytes.", least: 1},
	"name":                  {doc: "The name of a folder or path node.", required: true},

	"graph":    {doc: "The IRI of a named graph."},
	"default":  {doc: "Stands for the default graph, in the place of graph."},
	"base":     {doc: "The IRI that relative IRIs resolve against."},
	"strict":   {doc: "Refuses the input for what would otherwise be a warning."},
	"skip_bad": {doc: "Loads the good statements of broken input, and reports the others."},

	"queries": {doc: "A batch of names to match, as the JSON of the Reconciliation Service API."},
	"extend":  {doc: "The ids and properties whose values to fetch, as the JSON of that API."},
	"what":    {doc: "What to suggest.", required: true, choices: []string{"entity", "type", "property"}},
	"prefix":  {doc: "The beginning of a name."},
	"cursor":  {doc: "How many suggestions to pass over."},
	"type":    {doc: "The IRI of a class."},

	"profile": {doc: "One of Go's profiles: profile (CPU), heap, allocs, goroutine or threadcreate.", required: true},
	"seconds": {doc: "How long to profile the CPU. The default is 30.", least: 1},
	"debug":   {doc: "1 or 2 gives a profile as text."},
}
