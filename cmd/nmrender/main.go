// Command nmrender ray traces molecular scenes, from one protein to whole cells, as stills and films. It turns flags
// into calls of package jobs, shows progress, and sets the exit status. docs/command-line.md is its manual.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/nmrender/nmrender/jobs"
)

// Exit statuses. That of a signal is exitSignal plus its number, as in a shell.
const (
	exitDone    = 0
	exitFailed  = 1
	exitMistake = 2
	exitSignal  = 128
)

func main() {
	ctx := cancelledBySignals()
	err := run(ctx, os.Args[1:])
	if stop, stopped := errors.AsType[interruption](context.Cause(ctx)); stopped && err != nil {
		err = stop
	}
	exit(err)
}

func exit(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
	os.Exit(exitStatus(err))
}

func exitStatus(err error) int {
	if stop, stopped := errors.AsType[interruption](err); stopped {
		return exitSignal + int(stop.signal)
	}
	switch {
	case err == nil:
		return exitDone
	case errors.As(err, new(*jobs.MistakeError)):
		return exitMistake
	}
	return exitFailed
}

func usageErrorf(format string, args ...any) error {
	return &jobs.MistakeError{Err: fmt.Errorf(format, args...)}
}
