package tables

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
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
func (p *Package) resource(f *File, table string) *resource {
	if p != nil {
		for _, r := range p.Resources {
			here := slices.ContainsFunc(r.Path, func(path string) bool { return filepath.Join(p.folder, filepath.FromSlash(path)) == f.Path })
			if here && (!f.Several && table == f.stem() || strings.EqualFold(cmp.Or(r.part(), r.Name), table)) {
				return r
			}
		}
	}
	return new(resource)
}

func (r *resource) schema() *tableSchema { return &r.parsed }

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
	if key := t.resolve(s.PrimaryKey); len(key) == len(s.PrimaryKey) && !slices.ContainsFunc(t.columns(key), func(c *Column) bool { return c.Repeated }) {
		if s.PrimaryKey != nil {
			t.Key = append([]string{}, key...)
		}
	} else {
		t.warn(fmt.Sprintf("%s gives %q a key that is not among its columns", PackageName, t.Name), 0, strings.Join(s.PrimaryKey, ", "))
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

// WritePackage returns the descriptor that declares what was found in some files. Its paths start from
// the deepest folder that holds them all, which it returns too.
func WritePackage(files []*File) (descriptor []byte, folder string, err error) {
	for i, f := range files {
		if i == 0 {
			folder = filepath.Dir(f.Path)
		}
		for !strings.HasPrefix(f.Path, strings.TrimSuffix(folder, string(os.PathSeparator))+string(os.PathSeparator)) && folder != filepath.Dir(folder) {
			folder = filepath.Dir(folder)
		}
	}
	names, taken := map[rdf.Term]string{}, map[string]bool{}
	for _, f := range files {
		for _, t := range f.Tables {
			name := strings.Join(strings.Fields(strings.ToLower(t.Name)), "-")
			for base, n := name, 2; taken[name]; n++ {
				name = fmt.Sprintf("%s-%d", base, n)
			}
			names[t.Class], taken[name] = name, true
		}
	}
	p := Package{Resources: []*resource{}}
	for _, f := range files {
		path, err := filepath.Rel(folder, f.Path)
		if err != nil {
			return nil, "", err
		}
		for _, t := range f.Tables {
			r := &resource{Name: names[t.Class], Path: list{filepath.ToSlash(path)}, Encoding: t.Encoding, Dialect: t.Dialect}
			switch {
			case f.Format == formatSQLite:
				r.Dialect.Table = t.Name
			case f.Format == formatJSON && (f.Several || t.Parent != ""):
				r.Dialect.Property = t.Name
			case f.Several:
				r.Dialect.SheetName = t.Name
			}
			if r.Schema, err = json.Marshal(t.declaration(names)); err != nil {
				return nil, "", err
			}
			p.Resources = append(p.Resources, r)
		}
	}
	descriptor, err = json.MarshalIndent(p, "", "  ")
	return descriptor, folder, err
}

// MarshalJSON writes a resource's one path as a string.
func (r *resource) MarshalJSON() ([]byte, error) {
	type plain resource
	return json.Marshal(struct {
		Name string `json:"name"`
		Path string `json:"path"`
		*plain
	}{r.Name, r.Path[0], (*plain)(r)})
}

func (t *Table) declaration(resources map[rdf.Term]string) tableSchema {
	s := tableSchema{Fields: []*field{}, ForeignKeys: []foreignKey{}}
	if len(t.Key) > 0 {
		s.PrimaryKey = t.Key
	}
	if len(t.Missing) > 0 {
		s.MissingValues = append(list{""}, t.Missing...)
	}
	for _, c := range t.Columns {
		f := &field{Name: c.Name, Type: map[rdf.Term]string{
			rdf.XSDString: "string", rdf.XSDInteger: "integer", rdf.XSDDecimal: "number", rdf.XSDDouble: "number",
			rdf.XSDBoolean: "boolean", rdf.XSDDate: "date", rdf.XSDDateTime: "datetime",
		}[c.Datatype]}
		if strings.HasPrefix(f.Type, "date") {
			f.Format = "any"
		}
		if c.Comma {
			f.DecimalChar, f.GroupChar = ",", "."
		}
		if c.Field != nil {
			f = c.Field
		}
		s.Fields = append(s.Fields, f)
	}
	for _, link := range t.Links {
		key := foreignKey{Fields: link.Columns}
		if key.Reference.Fields = link.To; link.Class != t.Class {
			key.Reference.Resource = resources[link.Class]
		}
		s.ForeignKeys = append(s.ForeignKeys, key)
	}
	return s
}
