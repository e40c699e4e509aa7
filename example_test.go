package keytrail_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/keytrail/keytrail"
)

func Example() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "keytrail")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	db, err := keytrail.Open(ctx, dir, keytrail.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()
	if _, err := db.Index(ctx, keytrail.ReadOptions{}, "testdata/demo"); err != nil {
		log.Fatal(err)
	}
	found, err := db.Search(ctx, keytrail.SearchRequest{Query: "soren whale", K: 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, node := range found.Answers[0].Nodes {
		if node.Kind == "iri" {
			fmt.Println(node.Label)
		}
	}
	// Output:
	// Søren Vindharpe
	// Lullaby for Deep Water
	// Barnaby the whale
}
