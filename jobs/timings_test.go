package jobs

import (
	"testing"
	"time"
)

func TestTimingsAddUpToTheRunOnTwoDevices(t *testing.T) {
	const s = time.Second
	run := timings{start: time.Unix(0, 0)}
	run.add(split{loading: 3 * s}, 1)
	run.add(split{construction: s, tracing: 8 * s, denoising: s}, 2)
	run.add(split{tracing: 10 * s}, 2)
	const want = "timings: loading 3.00 s, construction 0.50 s, tracing 9.00 s, denoising 0.50 s, output 2.00 s"
	if got := run.describe(time.Unix(15, 0)); got != want {
		t.Errorf("got %q", got)
	}
}
