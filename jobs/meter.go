package jobs

import (
	"sync"
	"time"
)

// A meter reports the progress of some frames, or of the bands of one, which several devices may trace at once.
type meter struct {
	report        *reporter
	label         string
	still         bool
	resumed, size int
	start         time.Time

	mu   sync.Mutex
	done int
	// begun holds the share that is traced of each piece under way.
	begun map[int]float64
}

// newMeter begins with so many of the pieces done.
func newMeter(report *reporter, label string, still bool, done, pieces int) *meter {
	m := &meter{report: report, label: label, still: still, resumed: done, size: pieces, start: time.Now(), done: done, begun: map[int]float64{}}
	m.tell()
	return m
}

// follow returns what to tell the share of a piece that is traced.
func (m *meter) follow(piece int) func(share float64) {
	return func(share float64) {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.begun[piece] = share
		m.tell()
	}
}

func (m *meter) finish(piece int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	delete(m.begun, piece)
	m.done++
	m.tell()
}

func (m *meter) tell() {
	traced, size := float64(m.done), float64(m.size)
	for _, share := range m.begun {
		traced += share
	}
	p := Progress{
		Shot: m.label, FramesDone: m.done, Frames: m.size,
		Share: min(traced/size, 1), Resumed: float64(m.resumed) / size, Elapsed: time.Since(m.start),
	}
	if m.still {
		p.FramesDone, p.Frames = m.done/m.size, 1
	}
	m.report.progress(p)
}
