// Outside uses keytrail as another module would: outside DB FOLDER WORDS.
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/keytrail/keytrail"
)

func main() {
	ctx := context.Background()
	db, err := keytrail.Open(ctx, os.Args[1], keytrail.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()
	if _, err := db.Index(ctx, keytrail.ReadOptions{}, os.Args[2]); err != nil {
		log.Fatal(err)
	}
	found, err := db.Search(ctx, keytrail.SearchRequest{Query: os.Args[3]})
	if err != nil {
		log.Fatal(err)
	}
	for _, answer := range found.Answers {
		fmt.Println(answer.Nodes[0].Label)
	}
}
