package api

import (
	"net/http"
	"slices"
	"strings"
)

// conditions are the entity tags of If-Match and If-None-Match (RFC 9110), each nil without its header.
//
// A graph's tag is its digest and the syntax. A write is to the graph, so there any syntax will do.
type conditions struct{ match, noneMatch []string }

func entityTag(digest, mediaType string) string {
	_, syntax, _ := strings.Cut(mediaType, "/")
	return `"` + digest + "-" + syntax + `"`
}

func conditionsOf(r *http.Request) conditions {
	tags := func(header string) (all []string) {
		for _, line := range r.Header.Values(header) {
			for tag := range strings.SplitSeq(line, ",") {
				all = append(all, strings.TrimSpace(tag))
			}
		}
		return all
	}
	c := conditions{tags("If-Match"), tags("If-None-Match")}
	for i, tag := range c.noneMatch { // which alone compares weakly
		c.noneMatch[i] = strings.TrimPrefix(tag, "W/")
	}
	return c
}

// names reports whether one of the tags is that of the graph with this digest, where "" is no graph.
func names(tags []string, digest string) bool {
	return digest != "" && slices.ContainsFunc(tags, func(tag string) bool { return tag == "*" || strings.HasPrefix(tag, `"`+digest+"-") })
}

func (c conditions) checkMatch(digest string) error {
	switch {
	case c.match == nil || names(c.match, digest):
		return nil
	case digest == "":
		return problemf(http.StatusPreconditionFailed, "If-Match does not hold: there is no such graph")
	}
	return problemf(http.StatusPreconditionFailed, "If-Match does not hold: the graph has changed; read it again for its ETag")
}

// isCached reports whether the client says that it has what this tag stands for.
func (c conditions) isCached(tag string) bool {
	return slices.Contains(c.noneMatch, "*") || slices.Contains(c.noneMatch, tag)
}

// precondition returns the check that a write must pass, or nil if there is none.
func (c conditions) precondition() func(digest string) error {
	if c.match == nil && c.noneMatch == nil {
		return nil
	}
	return func(digest string) error {
		if names(c.noneMatch, digest) {
			return problemf(http.StatusPreconditionFailed, "If-None-Match does not hold: the graph exists, and was left as it is")
		}
		return c.checkMatch(digest)
	}
}
