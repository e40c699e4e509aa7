package api

import (
	"cmp"
	"errors"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// A parameter is a field of a request type, as a URL spells it.
type parameter struct {
	name  string
	field reflect.StructField
	about
}

// parametersOf returns a parameter for each field of a struct, named by its JSON tag or in snake case.
// A list is given by repeating its name in the singular.
func parametersOf(t reflect.Type) (params []parameter) {
	for _, f := range reflect.VisibleFields(t) {
		tag, _, _ := strings.Cut(f.Tag.Get("json"), ",")
		if f.IsExported() && !f.Anonymous && tag != "-" {
			name := snakeCase(f.Name)
			if f.Type.Kind() == reflect.Slice {
				name = strings.TrimSuffix(name, "s")
			}
			name = cmp.Or(tag, name)
			params = append(params, parameter{name, f, vocabulary[name]})
		}
	}
	return params
}

func snakeCase(name string) string {
	var b strings.Builder
	for i, r := range name {
		if i > 0 && unicode.IsUpper(r) && unicode.IsLower(rune(name[i-1])) {
			b.WriteByte('_')
		}
		b.WriteRune(unicode.ToLower(r))
	}
	return b.String()
}

// bind fills a request from the URL. Names that it does not know are left alone, as is the web's custom.
func (c *call) bind(params []parameter, into any) error {
	if len(params) == 0 {
		return nil
	}
	values, err := parseValues(c.Request.URL.RawQuery)
	if err != nil {
		return err
	}
	for _, segment := range c.Params {
		values.Set(segment.Key, segment.Value)
	}
	return bindValues(values, params, into)
}

// parseValues takes a bare semicolon as text, as browsers do. Queries are full of them.
func parseValues(encoded string) (url.Values, error) {
	values, err := url.ParseQuery(strings.ReplaceAll(encoded, ";", "%3B"))
	if err != nil {
		return nil, invalid("the parameters are malformed: %.200v; percent-encode each value", err)
	}
	return values, nil
}

func bindValues(values url.Values, params []parameter, into any) error {
	request := reflect.ValueOf(into).Elem()
	for _, p := range params {
		if err := p.set(request.FieldByIndex(p.field.Index), values[p.name]); err != nil {
			return invalid("the parameter %s %v", p.name, err)
		}
	}
	return nil
}

func (p parameter) set(field reflect.Value, texts []string) error {
	switch {
	case len(texts) == 0 && p.required:
		return errors.New("is missing. " + p.doc)
	case len(texts) == 0:
		return nil
	case slices.ContainsFunc(texts, func(text string) bool { return !utf8.ValidString(text) }):
		return errors.New("is not UTF-8")
	case field.Kind() == reflect.Slice:
		for _, text := range texts {
			if text != "" { // as a form's empty box sends it
				field.Set(reflect.Append(field, reflect.ValueOf(text).Convert(field.Type().Elem())))
			}
		}
		return nil
	case len(texts) > 1:
		return errors.New("is given more than once")
	}
	return p.parse(field, texts[0])
}

func (p parameter) parse(field reflect.Value, text string) error {
	switch {
	case field.Kind() == reflect.Bool:
		on, err := strconv.ParseBool(cmp.Or(text, "true"))
		field.SetBool(on)
		return expect(err == nil, "true or false", text)
	case field.Type() == reflect.TypeFor[*int]() && text != "": // a number of which 0 differs from none
		field.Set(reflect.ValueOf(new(int)))
		return p.parse(field.Elem(), text)
	case field.Type() == reflect.TypeFor[*string](): // a string, where an empty one differs from none
		field.Set(reflect.ValueOf(&text))
		return nil
	case text == "":
		return nil
	case field.Type() == reflect.TypeFor[time.Duration]():
		d, err := time.ParseDuration(text)
		if seconds, notNumber := time.ParseDuration(text + "s"); err != nil && notNumber == nil {
			d, err = seconds, nil
		}
		field.SetInt(int64(d))
		return expect(err == nil && d > 0, "a time such as 5s or 200ms", text)
	case field.CanInt():
		n, err := strconv.ParseInt(text, 10, 48) // so that no sum of them overflows
		field.SetInt(n)
		return expect(err == nil && n >= p.least, "a whole number from "+strconv.FormatInt(p.least, 10), text)
	case field.CanUint():
		n, err := strconv.ParseUint(text, 10, 64)
		field.SetUint(n)
		return expect(err == nil, "a whole number", text)
	}
	field.SetString(text)
	return expect(p.choices == nil || slices.Contains(p.choices, text), "one of "+strings.Join(p.choices, ", "), text)
}

func expect(ok bool, want, got string) error {
	if ok {
		return nil
	}
	return invalid("must be %s, not %.100q", want, got)
}
