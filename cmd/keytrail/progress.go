package main

import (
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/cmd/keytrail/internal/screen"
)

const progressInterval = 100 * time.Millisecond

// showProgress draws the load in hand on a terminal, until the function that it returns is called.
func (a *app) showProgress(stats func() (*keytrail.Stats, error)) (stop func()) {
	if !a.log.Terminal {
		return func() {}
	}
	done, erased := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(erased)
		bar := &bar{screen: a.log}
		defer bar.erase()
		for {
			select {
			case <-done:
				return
			case <-time.After(progressInterval):
			}
			if s, err := stats(); err == nil && s.Loading != nil {
				bar.draw(s.Loading)
			}
		}
	}()
	return func() {
		close(done)
		<-erased
	}
}

// A bar shows one stage after another. A fault in drawing it is not worth a word.
type bar struct {
	screen *screen.Screen
	stage  string
	total  int64
	drawn  *progressbar.ProgressBar
}

func (b *bar) draw(p *keytrail.Progress) {
	if b.drawn == nil || p.Stage != b.stage || p.Total != b.total {
		b.erase()
		b.stage, b.total = p.Stage, p.Total
		total := p.Total
		if total == 0 {
			total = -1 // a spinner
		}
		b.drawn = progressbar.NewOptions64(total, progressbar.OptionSetWriter(b.screen.File), progressbar.OptionSetWidth(24),
			progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionClearOnFinish())
	}
	description := p.Stage
	if p.Statements > 0 {
		description += " " + screen.Number(p.Statements) + " statements"
	}
	b.drawn.Describe(description)
	_ = b.drawn.Set64(p.Done)
}

func (b *bar) erase() {
	if b.drawn != nil {
		_ = b.drawn.Clear()
	}
}
