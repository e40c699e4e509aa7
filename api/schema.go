package api

import (
	"cmp"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"time"
)

// A schema is the part of JSON Schema that Go's types need.
type schema struct {
	Ref        string             `json:"$ref,omitempty"`
	Type       string             `json:"type,omitempty"`
	AnyOf      []*schema          `json:"anyOf,omitempty"` // a schema, and then that of null
	Enum       []string           `json:"enum,omitempty"`
	Minimum    *int64             `json:"minimum,omitempty"`
	Items      *schema            `json:"items,omitempty"`
	Properties map[string]*schema `json:"properties,omitempty"`
	Values     *schema            `json:"additionalProperties,omitempty"`
	Required   []string           `json:"required,omitempty"`
}

const schemaPath = "#/components/schemas/"

// schemas holds those of the named structs.
type schemas map[string]*schema

// of returns the schema of what package json makes of a type.
func (all schemas) of(t reflect.Type) *schema {
	switch t.Kind() {
	case reflect.Pointer:
		return all.of(t.Elem())
	case reflect.Bool:
		return &schema{Type: "boolean"}
	case reflect.String:
		return &schema{Type: "string"}
	case reflect.Float32, reflect.Float64:
		return &schema{Type: "number"}
	case reflect.Slice, reflect.Array:
		if t == reflect.TypeFor[json.RawMessage]() {
			return &schema{}
		} else if t.Elem().Kind() == reflect.Pointer { // as the cells of a row are
			return &schema{Type: "array", Items: &schema{AnyOf: []*schema{all.of(t.Elem()), {Type: "null"}}}}
		}
		return &schema{Type: "array", Items: all.of(t.Elem())}
	case reflect.Map:
		return &schema{Type: "object", Values: all.of(t.Elem())}
	case reflect.Interface:
		return &schema{}
	case reflect.Struct:
		if t.Name() == "" {
			return all.object(t)
		}
		name := strings.ToUpper(t.Name()[:1]) + t.Name()[1:]
		if all[name] == nil {
			all[name] = &schema{} // for a type that holds itself
			all[name] = all.object(t)
		}
		return &schema{Ref: schemaPath + name}
	}
	return &schema{Type: "integer"}
}

func (all schemas) object(t reflect.Type) *schema {
	s := &schema{Type: "object", Properties: map[string]*schema{}}
	for _, f := range jsonFields(t) {
		if s.Properties[f.name] = all.of(f.Type); !f.optional {
			s.Required = append(s.Required, f.name)
		}
	}
	return s
}

func (all schemas) ofParameter(p parameter) *schema {
	if p.field.Type == reflect.TypeFor[time.Duration]() {
		return &schema{Type: "string"}
	}
	s := all.of(p.field.Type)
	if s.Enum = p.choices; s.Type == "integer" {
		s.Minimum = &p.least
	}
	return s
}

type jsonField struct {
	reflect.StructField
	name     string
	optional bool
}

// jsonFields returns the members of the object that package json makes of a struct.
func jsonFields(t reflect.Type) (fields []jsonField) {
	for f := range t.Fields() {
		tag := strings.Split(f.Tag.Get("json"), ",")
		switch {
		case f.Anonymous && tag[0] == "" && f.Type.Kind() == reflect.Struct:
			fields = append(fields, jsonFields(f.Type)...)
		case f.IsExported() && tag[0] != "-":
			fields = append(fields, jsonField{f, cmp.Or(tag[0], f.Name), slices.Contains(tag, "omitempty") || slices.Contains(tag, "omitzero")})
		}
	}
	return fields
}

// String returns the type in a word or two, for the reference page.
func (s *schema) String() string {
	switch {
	case s.Ref != "":
		return strings.TrimPrefix(s.Ref, schemaPath)
	case s.AnyOf != nil:
		return s.AnyOf[0].String() + " or null"
	case s.Enum != nil:
		return strings.Join(s.Enum, " | ")
	case s.Items != nil:
		return "list of " + s.Items.String()
	case s.Values != nil:
		return "map of " + s.Values.String()
	}
	return cmp.Or(s.Type, "any")
}

// Target returns the name of the schema that this one is made of, if it has one.
func (s *schema) Target() string {
	if inner := cmp.Or(s.Items, s.Values); inner != nil {
		return inner.Target()
	} else if s.AnyOf != nil {
		return s.AnyOf[0].Target()
	}
	return strings.TrimPrefix(s.Ref, schemaPath)
}
