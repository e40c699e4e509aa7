package reader

import (
	"cmp"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"strconv"
)

// readForm reads the parts of a web form as the members of an archive. A part that is no file, and that
// neither says nor shows that it is RDF, is an ordinary field and is passed over.
func (j *job) readForm(r io.Reader, from origin) error {
	a := archive{job: j, origin: from}
	for parts := multipart.NewReader(&meter{job: j, r: r}, j.opts.Boundary); ; {
		part, err := parts.NextPart()
		if err == io.EOF { //nolint:errorlint // a form that is cut short gives a wrapped one
			return a.finish()
		} else if err != nil {
			return from.unreadable(fmt.Errorf("the form is malformed or cut short: %w", err))
		}
		mediaType, attributes, _ := mime.ParseMediaType(part.Header.Get("Content-Type"))
		name, others := part.FileName(), a.others
		if name == "" && FormatOf(mediaType) != 0 {
			name = "part.ttl" // which claims to be RDF, and leaves the syntax to the content
		}
		a.charset = attributes["charset"]
		if err := a.member(part, strconv.Itoa(a.members+1)+"/"+cmp.Or(name, "field")); err != nil {
			return err
		}
		if name == "" {
			a.others = others
		}
	}
}
