package tables

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unsafe"

	"github.com/keytrail/keytrail/internal/tables/spelling"
)

// A jsonReader reads records: the objects of an array, of the arrays in an object, or one after another.
type jsonReader struct {
	*reader
	tokens  *json.Decoder
	members map[jsonMember]*Column
	nested  map[jsonMember]*Table
	values  int
	others  []string // members that lie outside all records
}

type jsonMember struct {
	table *Table
	name  string
}

func (r *reader) readJSON() error {
	text, err := r.readText("")
	if err != nil {
		return err
	}
	text = withoutNaN(repairText(text))
	j := &jsonReader{reader: r, tokens: json.NewDecoder(strings.NewReader(text)), members: map[jsonMember]*Column{}, nested: map[jsonMember]*Table{}}
	j.tokens.UseNumber()
	lines := extension(r.Path) != ".json"
	if !lines && strings.HasPrefix(strings.TrimSpace(text), "{") && json.Valid(unsafe.Slice(unsafe.StringData(text), len(text))) {
		err = j.readWrapper()
	} else {
		err = j.readSequence()
	}
	switch _, broken := errors.AsType[*json.SyntaxError](err); {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("bad JSON: it is cut short")
	case broken:
		at := len(text) - len(strings.TrimLeft(text[j.tokens.InputOffset():], " \t\r\n"))
		return fmt.Errorf("line %d: bad JSON: %w", 1+strings.Count(text[:at], "\n"), err)
	case err != nil:
		return err
	case len(r.Tables) == 0 || r.Tables[0].size == 0 && (len(r.Tables[0].Warnings) > 0 || strings.TrimSpace(text) == ""):
		return fmt.Errorf("%w: it is JSON, but no list of records", ErrNotTable)
	}
	j.arrange()
	return nil
}

var stringOrNaN = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN|-?Infinity`)

// withoutNaN writes null for the numbers that Python writes and JSON does not have.
func withoutNaN(text string) string {
	if !strings.Contains(text, " NaN") && !strings.Contains(text, ":NaN") && !strings.Contains(text, "Infinity") {
		return text
	}
	return stringOrNaN.ReplaceAllStringFunc(text, func(match string) string {
		if match[0] == '"' {
			return match
		}
		return "null"
	})
}

func (j *jsonReader) begin(name string) (*Table, error) {
	t := j.newTable(name, dialect{exact: true, native: true, withPoint: spelling.Point})
	return t, j.add(t)
}

// readSequence reads records, or arrays of them, to the end of the file.
func (j *jsonReader) readSequence() error {
	t, err := j.begin(j.stem())
	for err == nil {
		var token json.Token
		if token, err = j.tokens.Token(); errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			err = j.records(t, token, 0)
		}
	}
	return err
}

// records reads the value that begins with a token as rows of a table.
func (j *jsonReader) records(t *Table, token json.Token, depth int) error {
	switch token {
	case json.Delim('{'):
		return j.object(t, depth)
	case json.Delim('['):
		return j.items(depth, func(token json.Token) error { return j.records(t, token, depth+1) })
	case nil:
	default:
		t.warn(fmt.Sprintf("an item of %q is no record, and is left out", t.Name), 0, fmt.Sprint(token))
	}
	return nil
}

// items calls read with the first token of each item of an array or, in turn, with each name in an object.
func (j *jsonReader) items(depth int, read func(json.Token) error) error {
	if depth > maxDepth {
		return fmt.Errorf("it is nested deeper than the limit of %d", maxDepth)
	}
	for j.tokens.More() {
		token, err := j.tokens.Token()
		if j.values++; err == nil && j.values%4096 == 0 {
			err = j.ctx.Err()
		}
		if err == nil {
			err = read(token)
		}
		if err != nil {
			return err
		}
	}
	_, err := j.tokens.Token()
	return err
}

// pairs calls read with the name of each member of an object, and the first token of its value.
func (j *jsonReader) pairs(depth int, read func(name string, token json.Token) error) error {
	return j.items(depth, func(name json.Token) error {
		token, err := j.tokens.Token()
		if err != nil {
			return err
		}
		return read(cmp.Or(name.(string), "unnamed"), token)
	})
}

// readWrapper reads one object, of which each array of records is a table.
func (j *jsonReader) readWrapper() error {
	var member func(depth int) func(string, json.Token) error
	member = func(depth int) func(string, json.Token) error {
		return func(name string, token json.Token) error {
			if token == json.Delim('{') {
				return j.pairs(depth+1, member(depth+1))
			} else if token != json.Delim('[') {
				j.others = append(j.others, name)
				return nil
			}
			at := slices.IndexFunc(j.Tables, func(t *Table) bool { return t.parent == nil && t.Name == name })
			if at < 0 {
				if _, err := j.begin(name); err != nil {
					return err
				}
				at = len(j.Tables) - 1
			}
			err := j.records(j.Tables[at], token, depth)
			if j.Tables[at].size == 0 {
				j.Tables, j.others = j.Tables[:at], append(j.others, name)
			}
			return err
		}
	}
	if _, err := j.tokens.Token(); err != nil {
		return err
	}
	if err := j.pairs(0, member(0)); err != nil || len(j.Tables) == 0 {
		return err
	}
	if j.Several = slices.ContainsFunc(j.Tables[1:], func(t *Table) bool { return t.parent == nil }); !j.Several {
		j.Tables[0].Name = j.stem()
	}
	for _, name := range j.others {
		j.Tables[0].warn(fmt.Sprintf("a member of %q lies outside its records, and is left out", j.stem()), 0, name)
	}
	return nil
}

func (j *jsonReader) object(t *Table, depth int) error {
	row, places := t.size, map[string]uint64{}
	t.size++
	var value func(name string, token json.Token, depth int) error
	value = func(name string, token json.Token, depth int) error {
		switch token {
		case json.Delim('['):
			return j.items(depth, func(item json.Token) error { return value(name, item, depth+1) })
		case json.Delim('{'):
			child, err := j.child(t, name)
			if err != nil {
				return err
			}
			places[name]++
			child.holders = child.push(child.holders, uint64(row)<<32|places[name])
			return j.object(child, depth+1)
		}
		return j.scalar(t, name, row, token)
	}
	return j.pairs(depth, func(name string, token json.Token) error { return value(name, token, depth+1) })
}

func (j *jsonReader) child(t *Table, name string) (child *Table, err error) {
	if child = j.nested[jsonMember{t, name}]; child == nil {
		child, err = j.begin(name)
		child.parent, child.Member, j.nested[jsonMember{t, name}] = t, name, child
	}
	return child, err
}

func (j *jsonReader) scalar(t *Table, name string, row int, token json.Token) error {
	c := j.members[jsonMember{t, name}]
	if c == nil {
		c = &Column{Name: name, rows: []uint64{}}
		if j.members[jsonMember{t, name}], t.Columns = c, append(t.Columns, c); len(t.Columns) > maxColumns {
			return errColumns
		}
	}
	var text string
	switch v := token.(type) {
	case nil:
		return nil
	case string:
		text, c.quoted = v, c.quoted || !isMissing(v)
	case json.Number:
		var plain bool
		if text, plain = spelling.Plain(string(v)); !plain {
			text = strings.ToUpper(string(v))
		}
	default:
		text = fmt.Sprint(v)
	}
	if len(text) > maxCell {
		return errLongCell
	}
	c.cells, c.rows = t.push(c.cells, t.store(text)), t.push(c.rows, uint64(row))
	return nil
}

// arrange names the nested tables, and gives a cell in every row to each column that is neither repeated nor rare.
func (j *jsonReader) arrange() {
	const rare = 16
	taken := map[string]bool{}
	for _, t := range j.Tables {
		if t.parent != nil {
			t.Parent, t.Name = t.parent.Name, t.parent.Name+"."+t.Member
		}
		for taken[t.Name] {
			t.Name += "_"
		}
		taken[t.Name] = true
		t.Columns = slices.DeleteFunc(t.Columns, func(c *Column) bool { return len(c.cells) == 0 && j.nested[jsonMember{t, c.Name}] != nil })
		for _, c := range t.Columns {
			dense := rare*len(c.cells) >= t.size
			for i := 1; dense && i < len(c.rows); i++ {
				dense = c.rows[i] != c.rows[i-1]
			}
			if !dense {
				continue
			}
			cells := t.zeros(t.size)
			for i, row := range c.rows {
				cells[row] = c.cells[i]
			}
			c.cells, c.rows = cells, nil
		}
	}
}
