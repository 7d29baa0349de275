package jobs

import (
	"fmt"
	"sync"
	"time"
)

// Events tells the caller what happens. Any of them may be nil, and no two are called at once.
type Events struct {
	// Note says what is being done, and Warning what the user may not have meant. Neither repeats itself.
	Note, Warning func(text string)
	// Began is called before any work on a shot, and Progress often while it renders.
	Began    func(shot string)
	Progress func(Progress)
	// Finished is called when a shot has been written, or has failed.
	Finished func(Result)

	// A supervisor also hears whose scene the check is loading, or nil after it, and of each piece that is newly stored.
	loading func(shots []string)
	stored  func()
}

// Progress is how far a shot has come.
type Progress struct {
	Shot               string
	FramesDone, Frames int
	// Share runs from 0 to 1 over all frames.
	Share   float64
	Elapsed time.Duration
	// Resumed is the share that was done before Elapsed began.
	Resumed float64
}

// TimeLeft supposes that the rest goes as fast as the part done. It is not known in the first second.
func (p Progress) TimeLeft() (left time.Duration, known bool) {
	if p.Share <= p.Resumed || p.Elapsed < time.Second {
		return 0, false
	}
	return time.Duration(float64(p.Elapsed) * (1 - p.Share) / (p.Share - p.Resumed)), true
}

// Result is how a shot ended.
type Result struct {
	Shot string
	// Outputs has one path, with its %d, for each set of numbered frames. It lacks what is left to Encode.
	Outputs []string
	Frames  int
	Elapsed time.Duration
	Err     error
	// UpToDate says that there was nothing to do.
	UpToDate bool
}

// A reporter keeps the promises of Events.
type reporter struct {
	events Events
	mu     sync.Mutex
	said   map[string]bool
	// morning, which may be nil, hears the warnings too.
	morning *morning
}

func newReporter(events Events) *reporter { return &reporter{events: events, said: map[string]bool{}} }

func (r *reporter) note(text string) { r.sayOnce(r.events.Note, text) }

func (r *reporter) warn(text string) {
	r.sayOnce(r.events.Warning, text)
	r.morning.warn(text)
}

func (r *reporter) warnf(format string, args ...any) { r.warn(fmt.Sprintf(format, args...)) }

func (r *reporter) sayOnce(say func(string), text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if say != nil && !r.said[text] {
		r.said[text] = true
		say(text)
	}
}

func (r *reporter) progress(p Progress) { tell(r, r.events.Progress, p) }

func (r *reporter) finished(result Result) { tell(r, r.events.Finished, result) }

func (r *reporter) began(shot string) { tell(r, r.events.Began, shot) }

// loading must come before the check loads or packs a job's scene, and loaded after, so that a crash is laid to its shots.
func (r *reporter) loading(j job) {
	var shots []string
	for _, s := range j.sequences {
		shots = append(shots, s.label)
	}
	tell(r, r.events.loading, shots)
}

func (r *reporter) loaded() { tell(r, r.events.loading, nil) }

func tell[T any](r *reporter, hear func(T), news T) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if hear != nil {
		hear(news)
	}
}

// stored must follow each piece that is put into the store.
func (r *reporter) stored() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.events.stored != nil {
		r.events.stored()
	}
}

// relay and alert are note and warn for what is news each time that it happens.
func (r *reporter) relay(text string) { tell(r, r.events.Note, text) }

func (r *reporter) alert(text string) { tell(r, r.events.Warning, text) }
