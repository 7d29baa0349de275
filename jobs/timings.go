package jobs

import (
	"fmt"
	"sync"
	"time"
)

// A split says where the time of a device went.
type split struct{ loading, construction, tracing, denoising time.Duration }

// timings add up the splits of a run.
type timings struct {
	start time.Time
	mu    sync.Mutex
	sum   split
}

// add takes the split of one of some devices that work side by side.
func (t *timings) add(s split, devices int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	n := time.Duration(devices)
	t.sum.loading += s.loading / n
	t.sum.construction += s.construction / n
	t.sum.tracing += s.tracing / n
	t.sum.denoising += s.denoising / n
}

func (t *timings) loadedSince(start time.Time) { t.add(split{loading: time.Since(start)}, 1) }

// describe lays all the time that no device accounts for to the output.
func (t *timings) describe(now time.Time) string {
	s := t.sum
	output := max(now.Sub(t.start)-s.loading-s.construction-s.tracing-s.denoising, 0)
	return fmt.Sprintf("timings: loading %.2f s, construction %.2f s, tracing %.2f s, denoising %.2f s, output %.2f s",
		s.loading.Seconds(), s.construction.Seconds(), s.tracing.Seconds(), s.denoising.Seconds(), output.Seconds())
}
