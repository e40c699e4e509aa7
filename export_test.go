package keytrail

// OpenUnchecked takes a memory limit of any size.
var OpenUnchecked = open

// OverlaySize returns the entries of the latest overlay, and the most that the memory limit allows.
func (db *DB) OverlaySize() (size, most int) {
	s, err := db.engine.Snapshot()
	if err != nil {
		panic(err)
	}
	defer s.Release()
	return s.Graph.OverlaySize(), db.engine.MaxOverlay()
}
