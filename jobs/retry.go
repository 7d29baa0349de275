package jobs

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nmrender/nmrender/pipeline"
)

// resetPauses give a driver time to reset its card, before each new try at one piece.
var resetPauses = []time.Duration{0, 2 * time.Second, 10 * time.Second}

// A lifeline is what it takes to start a device again.
type lifeline interface {
	Name() string
	Reopen() error
}

// retryLost does some work on a device, and again for each pause if the device is lost. After that the error is a
// retirement.
func retryLost(ctx context.Context, device lifeline, report *reporter, work func() error) error {
	err := work()
	if !errors.Is(err, pipeline.ErrDeviceLost) {
		return err
	}
	name := device.Name()
	report.warnf("%s: %v; starting it again", name, err)
	for _, pause := range resetPauses {
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return ctx.Err()
		}
		if refusal := device.Reopen(); refusal != nil {
			err = fmt.Errorf("%w, and does not start again: %w", pipeline.ErrDeviceLost, refusal)
		} else if err = work(); !errors.Is(err, pipeline.ErrDeviceLost) {
			return err
		}
	}
	report.warnf("%s: given up after %d more tries", name, len(resetPauses))
	return retirement{err}
}
