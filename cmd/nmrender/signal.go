package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/nmrender/nmrender/internal/whole"
)

// patience is how long a command may take to wind up after a signal.
const patience = 3 * time.Second

type interruption struct{ signal syscall.Signal }

func (i interruption) Error() string { return "stopped by a signal: " + i.signal.String() }

// cancelledBySignals returns a context whose cause is the first SIGINT or SIGTERM. Some steps can't be cancelled, such
// as compressing a very large picture; the process leaves without them when its patience ends, or at a second signal.
func cancelledBySignals() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM)
	go func() {
		stop := interruption{syscall.SIGTERM}
		if <-signals == syscall.SIGINT {
			stop.signal = syscall.SIGINT
		}
		cancel(stop)
		select {
		case <-signals:
		case <-time.After(patience):
		}
		whole.AbandonAll()
		exit(stop)
	}()
	return ctx
}
