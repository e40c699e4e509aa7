package results

import (
	"encoding/xml"
	"fmt"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/writer"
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
		if err := writer.CheckXML(term); err != nil {
			return nil, fault.New(fault.ErrRefused, "%v; ask for JSON", err)
		}
		out = append(xmlTerm(append(out, `<binding name="`+vars[i]+`">`...), term), "</binding>"...)
	}
	return append(out, "</result>\n"...), nil
}

func xmlTerm(out []byte, term rdf.Term) []byte {
	if s, p, o := term.Parts(); s != "" {
		out = xmlTerm(append(out, "<triple><subject>"...), s)
		out = xmlTerm(append(out, "</subject><predicate>"...), p)
		return append(xmlTerm(append(out, "</predicate><object>"...), o), "</object></triple>"...)
	}
	kind := kindName(term)
	out = append(append(out, '<'), kind...)
	if attribute, value := annotation(term); attribute != "" {
		out = append(writer.AppendXML(append(out, " "+attribute+`="`...), value), '"')
	}
	if direction := term.Direction(); direction != "" {
		out = append(out, writer.DirectionAttributes(direction)...)
	}
	return append(writer.AppendXML(append(out, '>'), term.Value()), "</"+kind+">"...)
}
