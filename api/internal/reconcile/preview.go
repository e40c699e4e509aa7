package reconcile

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"github.com/keytrail/keytrail"
)

const style = `body{margin:8px;font:13px/1.4 system-ui,sans-serif;color:#222;background:#fff;overflow-wrap:anywhere}` +
	`h1{margin:0;font-size:15px}p{margin:0 0 6px}p,th{color:#666}th{padding-right:10px;font-weight:400;text-align:left;vertical-align:top;white-space:nowrap}`

var previewPage = template.Must(template.New("").Parse(`<!doctype html>
<html lang="en"><meta charset="utf-8"><title>{{.Label}}</title><style>` + style + `</style>
<h1>{{printf "%.200s" .Label}}</h1>
<p>{{with .Class}}{{.Label}} · {{end}}{{.ID}}</p>
<table>
{{- range .Out}}
<tr><th>{{printf "%.30s" .Predicate.Label}}<td>{{range $i, $f := .Facts}}{{if $i}}, {{end}}{{printf "%.200s" .Label}}{{if gt (len .Label) 200}}…{{end}}{{end}}
{{- if gt .Count (len .Facts)}} … ({{.Count}}){{end}}
{{- end}}
</table>
`))

// PreviewPolicy returns the content security policy of a preview that pages of the origins may frame.
func PreviewPolicy(origins []string) string {
	sum := sha256.Sum256([]byte(style))
	return "default-src 'none'; style-src 'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'; frame-ancestors " +
		strings.Join(append([]string{"'self'"}, origins...), " ")
}

// Preview writes a small page about an entity.
func Preview(ctx context.Context, db *keytrail.DB, w io.Writer, id, lang string) error {
	e, err := db.Entity(ctx, keytrail.EntityRequest{ID: id, K: 3, Lang: lang})
	if err != nil {
		return err
	}
	return previewPage.Execute(w, e)
}
