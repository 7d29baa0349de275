package jobs

import (
	"errors"
	"testing"
	"testing/synctest"

	"github.com/nmrender/nmrender/pipeline"
)

// A flakyDevice refuses to start so many times.
type flakyDevice struct{ refusals, starts int }

func (*flakyDevice) Name() string { return "card" }

func (d *flakyDevice) Reopen() error {
	if d.starts++; d.starts <= d.refusals {
		return errors.New("busy")
	}
	return nil
}

func TestALostDeviceIsStartedAgain(t *testing.T) {
	other := errors.New("too little memory")
	for name, c := range map[string]struct {
		failure                    error
		failures, refusals, starts int
		want                       error
	}{
		"lost twice":      {pipeline.ErrDeviceLost, 2, 0, 2, nil},
		"slow to reset":   {pipeline.ErrDeviceLost, 1, 2, 3, nil},
		"lost every time": {pipeline.ErrDeviceLost, 9, 0, 3, pipeline.ErrDeviceLost},
		"gone":            {pipeline.ErrDeviceLost, 1, 9, 3, pipeline.ErrDeviceLost},
		"another error":   {other, 1, 0, 0, other},
	} {
		synctest.Test(t, func(t *testing.T) {
			device, tries := &flakyDevice{refusals: c.refusals}, 0
			err := retryLost(t.Context(), device, newReporter(Events{}), func() error {
				if tries++; tries <= c.failures {
					return c.failure
				}
				return nil
			})
			retired := errors.As(err, new(retirement))
			if !errors.Is(err, c.want) || device.starts != c.starts || retired != errors.Is(c.want, pipeline.ErrDeviceLost) {
				t.Errorf("%s: got %v after %d starts; retired: %t", name, err, device.starts, retired)
			}
		})
	}
}
