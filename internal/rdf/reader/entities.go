package reader

import (
	"encoding/xml"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// entities holds what a document type declaration defines. An entity is expanded when it is first
// used, and every use is charged, so that neither nesting nor repetition can blow a file up.
type entities struct {
	declared map[string]entity
	expanded map[string]string // shared with the XML decoder, which substitutes from it
	charged  int64
}

type entity struct {
	value    string
	external bool
}

var (
	entityDeclaration = regexp.MustCompile(`<!ENTITY\s+([^\s%"']+)\s+(?:"([^"]*)"|'([^']*)'|(SYSTEM|PUBLIC))`)
	attributeDefault  = regexp.MustCompile(`<!ATTLIST\s[^>"']*["']`)
	characterRef      = regexp.MustCompile(`&#(?:[0-9]+|x[0-9a-fA-F]+);`)
	predefined        = map[string]string{"lt": "<", "gt": ">", "amp": "&", "apos": "'", "quot": `"`}

	errExpansion   = fmt.Errorf("entities expand past the limit of %d MiB and %d times the file's text", freeExpanded>>20, expandRatio)
	errEntityDepth = fmt.Errorf("entities refer to themselves, or nest deeper than the limit of %d levels", maxEntityDepth)
)

func (e *entities) declare(doctype xml.Directive) {
	e.declared = map[string]entity{}
	for _, m := range entityDeclaration.FindAllStringSubmatch(string(doctype), -1) {
		if _, repeated := e.declared[m[1]]; !repeated { // the first declaration binds
			value := characterRef.ReplaceAllStringFunc(m[2]+m[3], func(ref string) string {
				return character(ref[1 : len(ref)-1])
			})
			e.declared[m[1]] = entity{value: value, external: m[4] != ""}
		}
	}
}

// character returns what a reference such as "#233" or "#xE9" stands for.
func character(ref string) string {
	base, number := 10, ref[1:]
	if hex, ok := strings.CutPrefix(number, "x"); ok {
		base, number = 16, hex
	}
	n, err := strconv.ParseInt(number, base, 32)
	if err != nil || n == 0 {
		return string(utf8.RuneError)
	}
	return string(rune(n))
}

// use returns the text of a reference, at a point where that many bytes of the file have been read.
func (e *entities) use(name string, read int64, depth int) (text string, err error) {
	if text, ok := predefined[name]; ok {
		return text, nil
	}
	if strings.HasPrefix(name, "#") {
		return character(name), nil
	}
	text, ok := e.expanded[name]
	if !ok {
		if text, err = e.expand(name, read, depth); err != nil {
			return "", err
		}
		e.expanded[name] = text
	}
	if e.charged += int64(len(text)) + 1; e.charged > freeExpanded+expandRatio*read {
		return "", errExpansion
	}
	return text, nil
}

func (e *entities) expand(name string, read int64, depth int) (string, error) {
	declared, ok := e.declared[name]
	switch {
	case !ok:
		return "", fmt.Errorf("the entity &%s; is not declared in this file", clip(name, 60))
	case declared.external:
		return "", fmt.Errorf("the entity &%s; is external, and keytrail reads no other file or URL; put its text in place", clip(name, 60))
	case depth >= maxEntityDepth:
		return "", errEntityDepth
	}
	if e.charged += int64(len(declared.value)); e.charged > freeExpanded+expandRatio*read {
		return "", errExpansion
	}
	if strings.Contains(declared.value, "<") {
		return "", fmt.Errorf("the entity &%s; holds markup, which is not supported; put it in place", clip(name, 60))
	}
	var text strings.Builder
	for rest := declared.value; ; {
		before, ref, found := strings.Cut(rest, "&")
		text.WriteString(before)
		if !found {
			return text.String(), nil
		}
		if ref, rest, found = strings.Cut(ref, ";"); !found {
			return "", fmt.Errorf(`the entity &%s; holds a bare "&"`, clip(name, 60))
		}
		inner, err := e.use(ref, read, depth+1)
		if err != nil {
			return "", err
		}
		text.WriteString(inner)
	}
}
