package jobs

import (
	"fmt"
	"sync"
	"time"
)

// Events tells the caller what happens. Any of them may be nil, and no two are called at once.
type Events struct {
	// Note says what is being done, and Warning what the user may not have meant. Neither repeats a text.
	Note, Warning func(text string)
	// Progress is called when a shot begins, and often while it renders.
	Progress func(Progress)
	// Finished is called when a shot has been written, or has failed.
	Finished func(Result)
}

// Progress is how far a shot has come.
type Progress struct {
	Shot               string
	FramesDone, Frames int
	// Share runs from 0 to 1 over all frames.
	Share   float64
	Elapsed time.Duration
}

// TimeLeft supposes that the rest goes as fast as the part done. It is not known in the first second.
func (p Progress) TimeLeft() (left time.Duration, known bool) {
	if p.Share <= 0 || p.Elapsed < time.Second {
		return 0, false
	}
	return time.Duration(float64(p.Elapsed) * (1 - p.Share) / p.Share), true
}

// Result is how a shot ended.
type Result struct {
	Shot string
	// Outputs has one path, with its %d, for each set of numbered frames.
	Outputs []string
	Frames  int
	Elapsed time.Duration
	Err     error
}

// A reporter keeps the promises of Events.
type reporter struct {
	events Events
	mu     sync.Mutex
	said   map[string]bool
}

func newReporter(events Events) *reporter { return &reporter{events: events, said: map[string]bool{}} }

func (r *reporter) note(text string) { r.sayOnce(r.events.Note, text) }

func (r *reporter) warn(text string) { r.sayOnce(r.events.Warning, text) }

func (r *reporter) warnf(format string, args ...any) { r.warn(fmt.Sprintf(format, args...)) }

func (r *reporter) sayOnce(say func(string), text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if say != nil && !r.said[text] {
		r.said[text] = true
		say(text)
	}
}

func (r *reporter) progress(p Progress) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.events.Progress != nil {
		r.events.Progress(p)
	}
}

func (r *reporter) finished(result Result) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.events.Finished != nil {
		r.events.Finished(result)
	}
}
