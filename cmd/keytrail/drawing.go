package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/cmd/keytrail/internal/screen"
)

// A label shows at most labelLength characters, of which labelLead come before its first match.
const labelLength, labelLead = 72, 20

// A drawing turns parts of the graph into clean lines. All but its screen are optional.
type drawing struct {
	screen     *screen.Screen
	labels     map[string]string   // of predicates and classes
	types      map[string][]string // of nodes
	highlights []keytrail.Highlight
}

// tree returns the lines of a connected subgraph, from its root. An edge that closes a cycle is drawn
// as one more leaf.
func (d drawing) tree(root string, nodes []keytrail.Node, facts []keytrail.AnswerFact) []string {
	byID := map[string]keytrail.Node{}
	for _, n := range nodes {
		byID[n.ID] = n
	}
	lines, left := []string{d.node(byID[root])}, slices.Clone(facts)
	var branch func(id, margin string)
	branch = func(id, margin string) {
		var mine []keytrail.AnswerFact
		left = slices.DeleteFunc(left, func(e keytrail.AnswerFact) bool {
			touches := e.From == id || e.To == id
			if touches {
				mine = append(mine, e)
			}
			return touches
		})
		for i, e := range mine {
			fork, below := "├", "│  "
			if i == len(mine)-1 {
				fork, below = "└", "   "
			}
			other := e.To
			if e.From != id {
				other = e.From
			}
			lines = append(lines, d.screen.Paint(screen.Edge, margin+fork+arrow(e.Label, e.From != id))+" "+d.node(byID[other]))
			branch(other, margin+below)
		}
	}
	branch(root, "")
	return lines
}

// path returns a path as one line, or as one for each step where that would not fit a terminal.
func (d drawing) path(p keytrail.Path) []string {
	steps := []string{d.node(p.Nodes[0])}
	for _, step := range p.Steps {
		steps = append(steps, d.screen.Paint(screen.Edge, arrow(step.Label, step.Backward))+" "+d.node(step.Node))
	}
	const margin = 6 // for the rank
	if line := strings.Join(steps, " "); d.screen.Width == 0 || screen.Columns(line)+margin <= d.screen.Width {
		return []string{line}
	}
	for i := 1; i < len(steps); i++ {
		steps[i] = "  " + steps[i]
	}
	return steps
}

func arrow(label string, backward bool) string {
	if label = screen.Clip(screen.Clean(label), labelLength); backward {
		return "← " + label + " ─"
	}
	return "─ " + label + " →"
}

// name returns the label of a predicate or class, or else the end of its IRI.
func (d drawing) name(iri string) string {
	tail := iri[strings.LastIndexAny(iri, "/#:")+1:]
	return screen.Clip(screen.Clean(cmp.Or(d.labels[iri], tail, iri)), labelLength)
}

func (d drawing) node(n keytrail.Node) string {
	if n.Kind == "literal" {
		quote := d.screen.Paint(screen.Literal, `"`)
		return quote + d.label(n, screen.Literal) + quote
	}
	text := d.label(n, screen.Bold)
	if classes := d.types[n.ID]; len(classes) > 0 {
		text += " " + d.screen.Paint(screen.Faint, "("+d.name(classes[0])+")")
	}
	if n.Deprecated {
		text += " [deprecated]"
	}
	return text
}

// label paints the matches in a node's label. Of a long one it shows the part around the first match.
func (d drawing) label(n keytrail.Node, style screen.Style) string {
	label := []rune(n.Label)
	styles, first := slices.Repeat([]screen.Style{style}, len(label)), len(label)
	for _, h := range d.highlights {
		for i := h.Start; h.Node == n.ID && i < min(h.End, len(label)); i++ {
			styles[i], first = screen.Match, min(first, i)
		}
	}
	from := 0
	if first < len(label) && first > labelLength-labelLead {
		from = max(0, min(first-labelLead, len(label)-labelLength))
	}
	to := min(from+labelLength, len(label))

	var text strings.Builder
	if from > 0 {
		text.WriteString("…")
	}
	for start, i := from, from+1; i <= to; i++ {
		if i == to || styles[i] != styles[start] {
			text.WriteString(d.screen.Paint(styles[start], screen.Clean(string(label[start:i]))))
			start = i
		}
	}
	if to < len(label) {
		text.WriteString("…")
	}
	return text.String()
}

// idOf returns an id to put after a label, as paths and relate take it. A literal is its label already.
func idOf(id string) string {
	switch {
	case strings.HasPrefix(id, `"`):
		return ""
	case strings.HasPrefix(id, "_:"):
		return "  " + screen.Clean(id)
	}
	return "  <" + screen.Clean(id) + ">"
}
