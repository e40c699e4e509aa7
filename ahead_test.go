package keytrail_test

import (
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/keytrail/keytrail"
)

// Small files are parsed ahead, and others are not. A long comment at their end must change nothing.
func TestSmallFilesAreReadAsLargeOnesAre(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	index := func(padding string) []any {
		for i := range 60 {
			writeFile(t, filepath.Join(root, fmt.Sprint(i, ".ttl")), []string{
				fmt.Sprintf("@prefix e%d: <urn:e> . <#it> <urn:has> [ <urn:n> %[1]d ], <urn:twice>, <urn:twice> .\n", i),
				"<urn:a b> <urn:warns> 'x' .\n",
				"<urn:sound> <urn:until> 1 . <urn:it> <urn:breaks\n",
				"<urn:s> <urn:long> (" + strings.Repeat("1 ", i/58*5000) + ") .\n",
				"",
			}[i%5]+padding)
		}
		db := openAt(t, t.TempDir())
		return []any{must(db.Index(t.Context(), keytrail.ReadOptions{}, root)), must(db.Sources(t.Context())), exported(t, db)}
	}
	small, large := index(""), index("#"+strings.Repeat("x", 70_000))
	for i := range small {
		if !reflect.DeepEqual(small[i], large[i]) {
			t.Errorf("small files give\n%.2000s\nand large ones\n%.2000s", fmt.Sprintf("%+v", small[i]), fmt.Sprintf("%+v", large[i]))
		}
	}
}
