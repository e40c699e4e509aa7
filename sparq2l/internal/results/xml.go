package results

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/fault"
)

const xmlStart = xml.Header + `<sparql xmlns="http://www.w3.org/2005/sparql-results#">` + "\n"

func xmlBoolean(out []byte, answer bool) []byte {
	return fmt.Appendf(out, "%s<head/>\n<boolean>%t</boolean>\n</sparql>\n", xmlStart, answer)
}

func xmlHead(out []byte, vars []string) []byte {
	out = append(out, xmlStart+"<head>"...)
	for _, name := range vars {
		out = append(out, `<variable name="`+name+`"/>`...)
	}
	return append(out, "</head>\n<results>\n"...)
}

func xmlRow(out []byte, vars []string, row []rdf.Term) ([]byte, error) {
	out = append(out, "<result>"...)
	for i, term := range row {
		if term == "" {
			continue
		}
		text, kind := term.Value(), kindName(term)
		attribute, value := annotation(term)
		if strings.ContainsFunc(text, outsideXML) || strings.ContainsFunc(value, outsideXML) {
			return nil, fault.New(fault.ErrRefused, "XML cannot hold a control character of %.200q; ask for JSON", text)
		}
		if out = append(out, `<binding name="`+vars[i]+`"><`+kind...); attribute != "" {
			out = append(xmlText(append(out, " "+attribute+`="`...), value), '"')
		}
		out = append(xmlText(append(out, '>'), text), "</"+kind+"></binding>"...)
	}
	return append(out, "</result>\n"...), nil
}

// outsideXML reports whether XML 1.0 has no way to write r.
func outsideXML(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}

func xmlText(out []byte, text string) []byte {
	buffer := bytes.NewBuffer(out)
	xml.Escape(buffer, []byte(text))
	return buffer.Bytes()
}
