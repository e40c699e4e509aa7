package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/blackbox"
)

// benchTables builds a CSV file of ten columns, and the same graph from N-Triples. It then edits one cell
// at a time while a server follows the file. A size counts cells, so 10M is a million rows.
func benchTables(ctx context.Context, l *lab) error {
	t := newTable("A CSV file of 10 columns", "Rows", "Triples", "Build", "Build as N-Triples", "Peak memory", "As N-Triples", "One cell edited, searchable")
	for _, size := range l.sizes {
		dir, rows := filepath.Join(l.dir, fmt.Sprint("tables-", size)), size/10
		csv, triples, text := filepath.Join(dir, "orders.csv"), filepath.Join(dir, "orders.nt"), ordersCSV(rows, l.seed)
		if err := errors.Join(os.MkdirAll(dir, 0o755), os.WriteFile(csv, text, 0o644)); err != nil {
			return err
		}
		db, err := l.index(ctx, csv, "--base", ordersBase)
		if err != nil {
			return err
		}
		if err := db.export(ctx, triples); err != nil {
			return err
		}
		peer, err := l.index(ctx, triples)
		if err != nil {
			return err
		}
		var stats blackbox.Stats
		var edits timings
		err = db.serve(ctx, func(s *blackbox.Server) (err error) {
			if stats, err = s.Stats(ctx); err == nil {
				edits, err = timeCellEdits(ctx, s, csv, text, min(l.samples, 5))
			}
			return err
		})
		if err = errors.Join(err, os.RemoveAll(dir)); err != nil {
			return err
		}
		t.add(formatSize(rows), formatNumber(float64(stats.Triples)), formatDuration(db.buildTime), formatDuration(peer.buildTime),
			formatMemory(db.buildMemory), formatMemory(peer.buildMemory), edits.median())
	}
	l.print(t)
	return nil
}

// export writes the database's statements to a file, for they may be too many to hold.
func (db *database) export(ctx context.Context, path string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	cmd := exec.CommandContext(ctx, db.Path, "export", "--db", db.DB)
	cmd.Stdout, cmd.Env = file, append(os.Environ(), db.Env...)
	return errors.Join(cmd.Run(), file.Close())
}

const ordersBase = "http://example.org/shop/"

// ordersCSV makes up a table with texts, codes, dates, numbers and truth values. Its last cell is a text.
func ordersCSV(rows int, seed uint64) []byte {
	random := rand.New(rand.NewPCG(seed, 0))
	words := make([]string, 5000)
	for i := range words {
		words[i] = randomWord(random, 7)
	}
	word := func(among int) string { return words[random.IntN(among)] }
	text := []byte("order_id,title,customer_id,city,status,ordered,quantity,price,paid,note")
	for row := 1; row <= rows; row++ {
		text = fmt.Appendf(text, "\n%d,%s %s,%d,%s,%s,2024-%02d-%02d,%d,%.2f,%t,\"%s, %s %s\"", row, word(5000), word(5000),
			1+random.IntN(1000), word(200), word(5), 1+random.IntN(12), 1+random.IntN(28), 1+random.IntN(50), 500*random.Float64(),
			random.IntN(2) == 0, word(5000), word(5000), word(5000))
	}
	return text
}

func randomWord(random *rand.Rand, letters int) string {
	word := make([]byte, letters)
	for i := range word {
		word[i] = byte('a' + random.IntN(26))
	}
	return string(word)
}

// timeCellEdits saves the file with a new word in its last cell, until a search finds that word.
func timeCellEdits(ctx context.Context, s *blackbox.Server, path string, text []byte, n int) (took timings, err error) {
	random, row := rand.New(rand.NewPCG(1, 1)), rdf.Term(fmt.Sprint(ordersBase, "orders/", bytes.Count(text, []byte("\n"))))
	for i := 0; i < n && err == nil; i++ {
		word := randomWord(random, 14)
		if err := os.WriteFile(path+".tmp", fmt.Appendf(text[:len(text)-1:len(text)-1], ` %s"`, word), 0o644); err != nil {
			return nil, err
		}
		err = took.time(func() error {
			return errors.Join(os.Rename(path+".tmp", path), awaitSearch(ctx, s, rdf.Quad{S: row, O: rdf.Literal(word)}, true, 2*time.Minute))
		})
	}
	return took, err
}
