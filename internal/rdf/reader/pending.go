package reader

func (d *document) parseXML() error    { return d.refuse("XML, which this build does not read") }
func (d *document) parseJSONLD() error { return d.refuse("JSON, which this build does not read") }
