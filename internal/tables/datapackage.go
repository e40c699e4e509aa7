package tables

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// PackageName is the name of a Frictionless Data Package's descriptor.
const PackageName = "datapackage.json"

// A Package is a descriptor, as far as it overrides what would be guessed. Versions 1 and 2 are read.
type Package struct {
	Resources []*resource `json:"resources"`
	folder    string
}

type resource struct {
	Name     string      `json:"name"`
	Path     list        `json:"path"`
	Encoding string      `json:"encoding,omitempty"`
	Dialect  layoutRules `json:"dialect,omitzero"`
	// Schema is an object, or the path of a file that holds one.
	Schema json.RawMessage `json:"schema,omitempty"`

	parsed tableSchema
}

// layoutRules are a Table Dialect.
type layoutRules struct {
	Delimiter  string `json:"delimiter,omitempty"`
	Header     *bool  `json:"header,omitempty"`
	HeaderRows []int  `json:"headerRows,omitempty"`
	SheetName  string `json:"sheetName,omitempty"`
	Table      string `json:"table,omitempty"`
	Property   string `json:"property,omitempty"`
}

type tableSchema struct {
	Fields        []*field     `json:"fields"`
	MissingValues list         `json:"missingValues,omitzero"`
	PrimaryKey    list         `json:"primaryKey,omitzero"`
	ForeignKeys   []foreignKey `json:"foreignKeys,omitzero"`
}

type field struct {
	Name          string `json:"name"`
	Type          string `json:"type,omitempty"`
	Format        string `json:"format,omitempty"`
	DecimalChar   string `json:"decimalChar,omitempty"`
	GroupChar     string `json:"groupChar,omitempty"`
	BareNumber    *bool  `json:"bareNumber,omitempty"`
	TrueValues    list   `json:"trueValues,omitzero"`
	FalseValues   list   `json:"falseValues,omitzero"`
	MissingValues list   `json:"missingValues,omitzero"`
}

type foreignKey struct {
	Fields    list `json:"fields"`
	Reference struct {
		Resource string `json:"resource"`
		Fields   list   `json:"fields"`
	} `json:"reference"`
}

// A list is a string or an array, of strings or of objects with a "value".
type list []string

func (l *list) UnmarshalJSON(text []byte) error {
	var value any
	if err := json.Unmarshal(text, &value); err != nil || value == nil {
		return err
	}
	items, isArray := value.([]any)
	if *l = (list{}); !isArray {
		items = []any{value}
	}
	for _, item := range items {
		if object, ok := item.(map[string]any); ok {
			item = object["value"]
		}
		*l = append(*l, fmt.Sprint(item))
	}
	return nil
}

// ReadPackage reads a descriptor, with readFile for it and for the schemas that it names.
func ReadPackage(path string, readFile func(path string) ([]byte, error)) (*Package, error) {
	p := &Package{folder: filepath.Dir(path)}
	if err := readJSONFile(path, readFile, p); err != nil {
		return nil, err
	}
	p.Resources = slices.DeleteFunc(p.Resources, func(r *resource) bool { return r == nil })
	for _, r := range p.Resources {
		var err error
		if file := ""; json.Unmarshal(r.Schema, &file) == nil && file != "" {
			if err = errors.New("a schema must lie in the descriptor's folder or below"); filepath.IsLocal(file) && !strings.Contains(file, "://") {
				err = readJSONFile(filepath.Join(p.folder, file), readFile, &r.parsed)
			}
		} else if r.Schema != nil {
			err = json.Unmarshal(r.Schema, &r.parsed)
		}
		r.parsed.Fields = slices.DeleteFunc(r.parsed.Fields, func(f *field) bool { return f == nil })
		for _, f := range r.parsed.Fields {
			if !fieldTypes[f.Type] && f.Type != "" {
				err = fmt.Errorf(`field %q has the unknown type %q; use "string", "integer", "number", "boolean", "date" or "datetime"`, f.Name, f.Type)
			}
		}
		if err != nil {
			return nil, fmt.Errorf("%s: resource %q: %w", path, r.Name, err)
		}
	}
	for _, r := range p.Resources {
		for i, key := range r.parsed.ForeignKeys {
			if at := slices.IndexFunc(p.Resources, func(r *resource) bool { return r.Name == key.Reference.Resource }); at >= 0 && key.Reference.Resource != "" {
				r.parsed.ForeignKeys[i].Reference.Resource = p.Resources[at].table()
			}
		}
	}
	return p, nil
}

var fieldTypes = setOf("string integer number boolean date datetime time year yearmonth duration object array list geopoint geojson any")

func readJSONFile(path string, readFile func(string) ([]byte, error), into any) error {
	text, err := readFile(path)
	if err != nil {
		return err
	}
	plain := strings.TrimPrefix(string(text), "\uFEFF")
	err = json.Unmarshal([]byte(plain), into)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("%s:%d: bad JSON: %w", path, 1+strings.Count(plain[:syntax.Offset], "\n"), err)
	} else if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// part returns the name of the one table of a file that the resource is, if it says so.
func (r *resource) part() string {
	return cmp.Or(r.Dialect.Table, r.Dialect.SheetName, r.Dialect.Property)
}

// table returns the name of the resource's table.
func (r *resource) table() string {
	if len(r.Path) == 0 || r.part() != "" {
		return cmp.Or(r.part(), r.Name)
	}
	return (&File{Path: r.Path[0]}).stem()
}

// resource returns what the descriptor says of a table, which may be nothing.
func (r *reader) resource(table string) *resource {
	if p := r.descriptor; p != nil {
		for _, d := range p.Resources {
			here := slices.ContainsFunc(d.Path, func(path string) bool { return filepath.Join(p.folder, filepath.FromSlash(path)) == r.Path })
			if here && (!r.Several && table == r.stem() || strings.EqualFold(cmp.Or(d.part(), d.Name), table)) {
				return d
			}
		}
	}
	return new(resource)
}

func (s *tableSchema) field(column string) *field {
	at := slices.IndexFunc(s.Fields, func(f *field) bool { return f.Name == column })
	if at < 0 {
		at = slices.IndexFunc(s.Fields, func(f *field) bool { return strings.EqualFold(strings.TrimSpace(f.Name), column) })
	}
	if at < 0 {
		return nil
	}
	return s.Fields[at]
}

// missing returns the spellings of a missing value in a column, if they are declared.
func (s *tableSchema) missing(column string) (_ wordSet, declared bool) {
	values := s.MissingValues
	if f := s.field(column); f != nil && f.MissingValues != nil {
		values = f.MissingValues
	}
	set := wordSet{}
	for _, value := range values {
		set[value] = true
	}
	return set, values != nil
}

// adopt takes the key and the links that a schema declares, in the place of the file's own.
func (t *Table) adopt(s *tableSchema) {
	for _, f := range s.Fields {
		if t.resolve([]string{f.Name}) == nil {
			t.warn(fmt.Sprintf("%s describes a column that %q does not have", PackageName, t.Name), 0, f.Name)
		}
	}
	if key := t.resolve(s.PrimaryKey); len(key) != len(s.PrimaryKey) || t.repeats(key) {
		t.warn(fmt.Sprintf("%s gives %q a key that is not among its columns", PackageName, t.Name), 0, strings.Join(s.PrimaryKey, ", "))
	} else if s.PrimaryKey != nil {
		t.Key = append([]string{}, key...)
	}
	if s.ForeignKeys != nil {
		t.Declared, t.Closed = nil, true
	}
	for _, key := range s.ForeignKeys {
		table := key.Reference.Resource
		if table == "" || table == "self" {
			table = t.Name
		}
		t.Declared = append(t.Declared, Reference{key.Fields, table, key.Reference.Fields})
	}
}
