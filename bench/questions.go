package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/keytrail/keytrail/internal/ask"
	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/sparq2l"
)

// shopQuestions are one of each sort, about the shop of [benchShop].
func shopQuestions(customer string) []string {
	return []string{
		"orders of " + customer,
		"how many orders with a total over 4000",
		"email of customers born before 1941",
		"average total of orders per rating",
		"number of orders per year",
		"top 10 orders by total",
		"customer with the most orders",
		"customers without orders",
		"Which customers have more than 30 orders placed in 2020?",
	}
}

// benchQuestions times, in process, the finding of a question's readings and then the running of the best.
func benchQuestions(ctx context.Context, l *lab) error {
	if l.postgres != "" {
		l.skip("questions", errors.New("they are timed in process, and do not use the store"))
		return nil
	}
	for _, size := range l.sizes {
		db, err := l.shop(ctx, size)
		if err != nil {
			return err
		}
		e, err := engine.Open(ctx, db.DB, engine.Options{})
		if err != nil {
			return err
		}
		if err := errors.Join(l.timeQuestions(ctx, e, size), e.Close()); err != nil {
			return err
		}
	}
	return nil
}

func (l *lab) timeQuestions(ctx context.Context, e *engine.Engine, size int) error {
	const mostSamples = 9
	s, err := e.Snapshot()
	if err != nil {
		return err
	}
	defer s.Release()
	t := newTable(fmt.Sprintf("Questions on the shop, %s triples (median)", formatSize(size)), "Question", "Rows", "Finding the readings", "Running the best")
	var allReading, allRunning timings
	for _, question := range shopQuestions(l.bibliography(size).PersonName(7)) {
		var reading, running timings
		var result *ask.Result
		var rows int
		for range min(l.samples, mostSamples) {
			err := reading.time(func() (err error) {
				if result, err = ask.Read(ctx, ask.Source{Text: s.Text, Summary: s.Summary}, question); err == nil && len(result.Readings) == 0 {
					return errors.New(result.Detail)
				}
				return err
			})
			if err == nil {
				err = running.time(func() (err error) {
					_, rows, err = result.Readings[0].Page(ctx, &sparq2l.Env{Graph: s.Graph}, ask.Window{Limit: 100})
					return err
				})
			}
			if err != nil {
				return fmt.Errorf("%s: %w", question, err)
			}
		}
		t.add(question, fmt.Sprint(rows), reading.median(), running.median())
		allReading, allRunning = append(allReading, reading...), append(allRunning, running...)
	}
	t.add("all", "", allReading.median(), allRunning.median())
	l.print(t)
	return nil
}
