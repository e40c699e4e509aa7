package api

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
)

const filesType = "multipart/form-data"

// An upload is a body of RDF. Its syntax or its charset is "" where the client has not said and the content must.
type upload struct {
	io.Reader
	mediaType, charset string
}

func uploadOf(r *http.Request) (upload, error) {
	vague := []string{
		"", formType, "application/octet-stream", "text/plain", "text/n3", "application/x-turtle", "application/xml", "application/owl+xml",
		"application/json", "application/gzip", "application/zip", "application/zstd", "application/x-bzip2", "application/x-xz",
	}
	mediaType, attributes, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	charset := attributes["charset"]
	if _, err := reader.Encoding(cmp.Or(charset, "utf-8")); err != nil {
		return upload{}, problemf(http.StatusUnsupportedMediaType, "%v", err)
	}
	switch {
	case slices.Contains(datasetTypes(), mediaType):
		return upload{r.Body, mediaType, charset}, nil
	case slices.Contains(vague, mediaType):
		return upload{r.Body, "", charset}, nil
	case mediaType == filesType:
		packed, err := zipParts(r)
		if err != nil {
			err = fmt.Errorf("%w: could not read the form: %w", keytrail.ErrInvalid, err)
		}
		return upload{Reader: packed}, err
	}
	return upload{}, problemf(http.StatusUnsupportedMediaType, "cannot read %.100q; send one of %s", mediaType, strings.Join(datasetTypes(), ", "))
}

// zipParts packs the files of a form into one archive, so that they load as one change.
func zipParts(r *http.Request) (io.Reader, error) {
	form, err := r.MultipartReader()
	if err != nil {
		return nil, err
	}
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for n := 1; ; n++ {
		part, err := form.NextPart()
		if errors.Is(err, io.EOF) {
			return &packed, archive.Close()
		} else if err != nil {
			return nil, err
		}
		content, err := contentOf(r.Context(), part)
		if err != nil {
			return nil, err
		} else if content == nil {
			continue
		}
		member, err := archive.CreateHeader(&zip.FileHeader{Name: fmt.Sprintf("%d/%s", n, cmp.Or(part.FileName(), "part.ttl"))})
		if err == nil {
			_, err = io.Copy(member, content)
		}
		if err != nil {
			return nil, err
		}
	}
}

// contentOf returns what a part holds, or nil for an ordinary field: one that is no file, and that neither
// says nor shows that it is RDF.
func contentOf(ctx context.Context, part *multipart.Part) (io.Reader, error) {
	mediaType, attributes, _ := mime.ParseMediaType(part.Header.Get("Content-Type"))
	charset, err := reader.Encoding(cmp.Or(attributes["charset"], "utf-8"))
	if err != nil {
		return nil, err
	}
	var content io.Reader = part
	if charset != unicode.UTF8 { // the byte-order mark outranks any declaration within
		content = io.MultiReader(strings.NewReader("\uFEFF"), transform.NewReader(part, unicode.BOMOverride(charset.NewDecoder())))
	}
	if part.FileName() != "" || reader.FormatOf(mediaType) != 0 {
		return content, nil
	}
	text, err := io.ReadAll(content)
	if err != nil {
		return nil, err
	}
	stop := func(rdf.Quad) error { return io.EOF }
	if _, err := reader.Read(ctx, bytes.NewReader(text), "field", reader.Options{}, stop); errors.Is(err, reader.ErrNotRDF) {
		return nil, nil
	}
	return bytes.NewReader(text), nil
}
