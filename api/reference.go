package api

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"net/http"
	"slices"
)

var (
	//go:embed reference.html
	referenceHTML string
	//go:embed reference.css
	referenceCSS string
)

// reference shows what the OpenAPI document says as one page, which runs no script and loads nothing.
func reference(c *call, _ struct{}) error {
	page, err := template.New("").Funcs(template.FuncMap{"has": slices.Contains[[]string]}).Parse(referenceHTML)
	if err != nil {
		return err
	}
	operations, all := c.server.describe()
	var html bytes.Buffer
	err = page.Execute(&html, map[string]any{
		"Style": template.CSS(referenceCSS), "Version": c.server.opts.Version, "Operations": operations, "Schemas": all,
	})
	if err != nil {
		return err
	}
	digest := sha256.Sum256([]byte(referenceCSS))
	c.Header("Content-Security-Policy",
		"default-src 'none'; img-src 'self'; frame-ancestors 'none'; style-src 'sha256-"+base64.StdEncoding.EncodeToString(digest[:])+"'")
	c.Data(http.StatusOK, "text/html; charset=utf-8", html.Bytes())
	return nil
}
