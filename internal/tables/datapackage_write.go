package tables

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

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
