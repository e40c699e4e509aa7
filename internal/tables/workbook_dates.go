package tables

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// In a workbook a date is a number with a date's format. The library's streaming reader gives a cell
// as its format shows it, and does not tell the format. So restyle replaces the formats in memory: a
// date shows its number behind a mark that no text has, and any other number shows all its digits.
const (
	dateMark = "\uFDD0"
	timeMark = "\uFDD1" // of a time of day, or a duration
)

var (
	// formatLiterals matches the parts of a number format that are not its placeholders.
	formatLiterals = regexp.MustCompile(`(?i)"[^"]*"|[\\_*].|\[(?:[^hms\]][^\]]*|magenta)\]|general|am/pm|;.*`)
	zeroPadded     = regexp.MustCompile(`^00+$`)
)

// markOf returns the mark for a number format, which is a built-in one unless it has a code.
func markOf(id int, code string) string {
	switch code = strings.ToLower(formatLiterals.ReplaceAllString(code, "")); {
	case strings.ContainsAny(code, "yd"), strings.Contains(code, "mmm"):
		return dateMark
	case strings.ContainsAny(code, "hs"):
		return timeMark
	case id >= 18 && id <= 21, id >= 32 && id <= 35, id >= 45 && id <= 47:
		return timeMark
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return dateMark
	}
	return ""
}

func (w *workbook) restyle() error {
	props, err := w.book.GetWorkbookProps()
	if err != nil {
		return err
	}
	w.epoch = epoch(props.Date1904 != nil && *props.Date1904)
	styles := w.book.Styles
	if styles == nil || styles.CellXfs == nil {
		return nil
	}
	codes := map[int]string{}
	if styles.NumFmts != nil {
		for _, format := range styles.NumFmts.NumFmt {
			codes[format.NumFmtID] = format.FormatCode
		}
	}
	own, marked := len(styles.CellXfs.Xf), map[string]*int{"": new(noFormat)}
	for _, mark := range []string{dateMark, timeMark} {
		style, err := w.book.NewStyle(&excelize.Style{CustomNumFmt: new(`"` + mark + `"0.000000000`)})
		if err != nil {
			return err
		}
		marked[mark] = styles.CellXfs.Xf[style].NumFmtID
	}
	for i := range own {
		// A code such as 007 is often the number 7 in the format 000.
		if style := &styles.CellXfs.Xf[i]; style.NumFmtID != nil && !zeroPadded.MatchString(codes[*style.NumFmtID]) {
			style.NumFmtID = marked[markOf(*style.NumFmtID, codes[*style.NumFmtID])]
		}
	}
	return nil
}

// noFormat is the id of no number format. Even General would round.
const noFormat = -1

// An epoch says whether a workbook counts its days from 1904, and not from 1900.
type epoch bool

// spell returns a cell's text, with a marked number as the date or time that it is.
func (from1904 epoch) spell(cell string) string {
	sign, number, isDate := strings.Cut(cell, dateMark)
	if !isDate {
		var isTime bool
		if sign, number, isTime = strings.Cut(cell, timeMark); !isTime {
			return cell
		}
	}
	const day, lastDay, leapDay = 24 * 60 * 60, 2958465, 60
	days, err := strconv.ParseFloat(sign+number, 64)
	if err != nil || days > lastDay || days < -600_000 {
		return sign + number
	}
	seconds := int64(math.Round(days * day))
	if !isDate || days >= 0 && days < 1 && !bool(from1904) {
		seconds = max(seconds, -seconds)
		return fmt.Sprintf("%s%02d:%02d:%02d", sign, seconds/3600, seconds/60%60, seconds%60)
	}
	start := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	switch {
	case bool(from1904):
		start = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	case int(days) == leapDay: // Excel has a 29 February 1900, which never was
		return "#VALUE!"
	case days > 0 && days < leapDay:
		seconds += day
	}
	return strings.TrimSuffix(time.Unix(start.Unix()+seconds, 0).UTC().Format("2006-01-02T15:04:05"), "T00:00:00")
}
