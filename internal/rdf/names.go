package rdf

// IsNameStart reports whether r may begin a prefix: PN_CHARS_BASE in the grammars of Turtle and SPARQL.
func IsNameStart(r rune) bool {
	switch {
	case r < 0xC0:
		return 'a' <= r|0x20 && r|0x20 <= 'z'
	case r < 0x2000:
		return r != 0xD7 && r != 0xF7 && r != 0x37E && (r < 0x300 || r > 0x36F)
	case r < 0x3001:
		return r == 0x200C || r == 0x200D || 0x2070 <= r && r <= 0x218F || 0x2C00 <= r && r <= 0x2FEF
	}
	return r <= 0xD7FF || 0xF900 <= r && r <= 0xFDCF || 0xFDF0 <= r && r <= 0xFFFD || 0x10000 <= r && r <= 0xEFFFF
}

// IsLabelStart reports whether r may begin a blank node's label or the local part of a prefixed name.
func IsLabelStart(r rune) bool { return IsNameStart(r) || r == '_' || '0' <= r && r <= '9' }

// IsNameChar reports whether r may continue any name: PN_CHARS in those grammars.
func IsNameChar(r rune) bool {
	return IsLabelStart(r) || r == '-' || r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}
