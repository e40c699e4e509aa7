package reader

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A jsonText is valid JSON within the window, and its place there.
type jsonText struct {
	at   int64
	text []byte
}

// readJSON returns the rest of the document, once it is known to be valid JSON.
func (d *document) readJSON() (jsonText, error) {
	d.limit = maxJSON
	d.keep = d.here()
	for len(d.buf) <= maxJSON && d.fill() {
		continue
	}
	if len(d.buf) > maxJSON {
		d.err = d.located(nowhere, tooMuchJSON)
	}
	if err := d.failure(); err != nil {
		return jsonText{}, err
	}
	whole := jsonText{d.here(), d.buf[d.pos:]}
	if json.Valid(whole.text) {
		return whole, d.checkJSONStrings(whole)
	}
	syntax := new(json.SyntaxError)
	if err := json.Unmarshal(whole.text, new(struct{})); !errors.As(err, &syntax) {
		return jsonText{}, err
	}
	at := whole.at + max(0, syntax.Offset-1)
	if strings.Contains(syntax.Error(), "max depth") {
		return jsonText{}, faultf(at, "%s", tooDeep)
	}
	return jsonText{}, jsonFault(whole, int(at-whole.at), syntax.Error())
}

// jsonFault names the usual mistakes of JSON that is written by hand. The message is that of
// encoding/json, which stopped at the byte with that index.
func jsonFault(whole jsonText, at int, message string) error {
	says := func(part string) bool { return strings.Contains(message, part) }
	before := bytes.TrimRight(whole.text[:at], " \t\r\n")
	found, _ := utf8.DecodeRune(whole.text[at:])
	switch {
	case says("unexpected end"):
		message = "the text ends too soon; is it cut short, or is a bracket or a quote left open?"
	case says("escape"):
		message = `bad escape in a string; a backslash itself is written \\`
	case says("in string"):
		message = `a string holds a line break or a control character; close its quote, or write \n or \t`
	case (found == '}' || found == ']') && bytes.HasSuffix(before, []byte(",")):
		at, message = len(before)-1, fmt.Sprintf("a trailing comma stands before %q; remove it", string(found))
	case found == '/' || found == '#':
		message = "JSON has no comments"
	case strings.ContainsRune("'“”‘’", found):
		message = `a string takes plain double quotes, "like this"`
	case isOddSpace(found):
		message = "a no-break space or the like stands where only a plain space may"
	case says("after top-level value"):
		message = "more follows the end of the document; several documents belong in one array"
	case says("after object key:value pair"), says("after array element"):
		message = fmt.Sprintf("expected a comma or the matching bracket, found %q; is a comma missing?", string(found))
	case says("after object key"):
		message = "a colon is missing after the key"
	case says("beginning of object key") && (found == '@' || unicode.IsLetter(found)):
		message = "a key needs double quotes"
	case says("beginning of value") && unicode.IsLetter(found), says("in literal"):
		message = "a word other than true, false and null needs double quotes"
	}
	return faultf(whole.at+int64(at), "bad JSON: %s", harmless(message))
}

var (
	surrogateStart = regexp.MustCompile(`\\u[dD][89a-fA-F]`)
	jsonEscape     = regexp.MustCompile(`\\(?:u[dD][89abAB]..\\u[dD][c-fC-F]..|(u[dD][89a-fA-F]..)|.)`)
)

// checkJSONStrings finds a lone surrogate, which encoding/json would replace without a word.
func (d *document) checkJSONStrings(whole jsonText) error {
	if !surrogateStart.Match(whole.text) {
		return nil
	}
	for from := 0; ; {
		m := jsonEscape.FindSubmatchIndex(whole.text[from:])
		if m == nil {
			return nil
		}
		if m[2] >= 0 {
			if err := d.tolerate(whole.at+int64(from+m[0]), warnSurrogate, string(whole.text[from+m[0]:from+m[1]])); err != nil {
				return err
			}
		}
		from += m[1]
	}
}

// parts calls visit for each item of an array, or each member of an object, without decoding it.
func (j jsonText) parts(visit func(key string, part jsonText) error) error {
	decoder := json.NewDecoder(bytes.NewReader(j.text))
	opening, err := decoder.Token()
	for err == nil && decoder.More() {
		var key json.Token = ""
		if opening == json.Delim('{') {
			if key, err = decoder.Token(); err != nil {
				break
			}
		}
		var size jsonSize
		if err = decoder.Decode(&size); err == nil {
			end := decoder.InputOffset()
			start := end - int64(size)
			err = visit(key.(string), jsonText{j.at + start, j.text[start:end]})
		}
	}
	return err
}

// A jsonSize decodes any value to the length of its text.
type jsonSize int

func (s *jsonSize) UnmarshalJSON(text []byte) error {
	*s = jsonSize(len(text))
	return nil
}

// A jsonDecoder builds values as json-gold takes them. Unlike json.Unmarshal it notices a repeated
// key and keeps every digit of a long integer.
type jsonDecoder struct {
	*document
	tokens *json.Decoder
	from   int64
	values int
}

func (d *document) decodeJSON(j jsonText) (any, error) {
	decoder := jsonDecoder{document: d, tokens: json.NewDecoder(bytes.NewReader(j.text)), from: j.at}
	decoder.tokens.UseNumber()
	return decoder.value(0)
}

func (d *jsonDecoder) place() int64 { return d.from + d.tokens.InputOffset() - 1 }

func (d *jsonDecoder) value(depth int) (any, error) {
	if d.values++; d.values > maxJSONValues {
		return nil, d.located(d.from, fmt.Sprintf("this node holds more than the limit of %d values; list its nodes in a @graph", maxJSONValues))
	}
	token, err := d.tokens.Token()
	switch t := token.(type) {
	case json.Delim:
		if depth >= maxDepth {
			return nil, faultf(d.place(), "%s", tooDeep)
		}
		if t == '{' {
			return d.object(depth + 1)
		}
		return d.array(depth + 1)
	case json.Number:
		const exactDigits = 15
		if len(t) > exactDigits && !strings.ContainsAny(string(t), ".eE") {
			return t, nil
		}
		number, err := t.Float64()
		if err != nil {
			return nil, faultf(d.place(), "the number %s is out of range", quote(string(t)))
		}
		return number, nil
	case string:
		if len(t) > maxTerm {
			return nil, faultf(d.place(), "%s", tooLong)
		}
	}
	return token, err
}

func (d *jsonDecoder) array(depth int) (any, error) {
	items := []any{}
	for d.tokens.More() {
		item, err := d.value(depth)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	_, err := d.tokens.Token()
	return items, err
}

func (d *jsonDecoder) object(depth int) (any, error) {
	members := map[string]any{}
	for d.tokens.More() {
		token, err := d.tokens.Token()
		if err != nil {
			return nil, err
		}
		key := token.(string)
		if _, repeated := members[key]; repeated {
			if err := d.tolerate(d.place(), warnRepeatedKey, key); err != nil {
				return nil, err
			}
		}
		if members[key], err = d.value(depth); err != nil {
			return nil, err
		}
	}
	_, err := d.tokens.Token()
	return members, err
}
