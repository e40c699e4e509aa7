package writer

import (
	"regexp"
	"strings"
)

// signedValue matches a number, a date or a duration. None of them can call a function or name a cell.
var signedValue = regexp.MustCompile(`^(?:[+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|-INF` +
	`|-\d{4,}(-\d\d){0,2}(T[\d:.]+)?(Z|[+-]\d\d:\d\d)?|-PT?(\d[\d.]*[YMDHS]T?)+)$`)

// IsFormula reports whether a spreadsheet would compute text instead of showing it.
func IsFormula(text string) bool {
	return text != "" && strings.IndexByte("=+-@\t\r", text[0]) >= 0 && !signedValue.MatchString(text)
}
