package jobs

import (
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/nmrender/nmrender/internal/child"
)

// mostCrashes is how often the same work may crash, with no new piece stored in between, before it is given up.
const mostCrashes = 3

// Supervise does work, which is Render or Encode, in a child process. When the child crashes
// another resumes from the store, and a shot that keeps crashing fails alone.
//
// The child is this program, run again with the same arguments. It must come to the same call, and end after it.
func Supervise(ctx context.Context, work func(context.Context, []string, Options) error, sources []string, o Options) error {
	if parent := child.Parent(); parent != nil {
		return serve(parent, o, func(o Options) error { return work(ctx, sources, o) })
	}
	s := &supervisor{options: o, report: newReporter(o.Events), crashes: map[string]int{}}
	s.Since = time.Now()
	if err := s.readTicket(ctx, sources); err != nil {
		return err
	}
	for {
		last, end, err := s.watch(ctx)
		switch {
		case err != nil:
			return err
		case last != nil && (last.Fault == nil || !last.Fault.Cancelled):
			return s.outcome(last.Fault)
		case ctx.Err() != nil:
			return ctx.Err()
		case end.Stop != 0:
			return child.Interruption{Signal: end.Stop}
		}
		if err := s.blame(end); err != nil {
			return err
		}
	}
}

// A supervisor knows what the children of one run have done.
type supervisor struct {
	orders
	options Options
	report  *reporter
	failed  []Result
	// atStake are the shots that the child is working for, and crashes counts by their names, joined.
	atStake []string
	crashes map[string]int
}

// readTicket fails the shots of a submitted job that have been edited since, and leaves the others to run.
func (s *supervisor) readTicket(ctx context.Context, sources []string) error {
	text := os.Getenv(ticketVariable)
	if text == "" {
		return nil
	}
	t, err := parseTicket(text)
	if err != nil {
		return &MistakeError{err}
	}
	edited, err := t.edited(ctx, sources, s.options, s.report)
	if err != nil {
		return err
	}
	s.Since = t.since
	s.giveUp(edited, errEdited)
	debug.FreeOSMemory()
	return nil
}

// watch runs one child to its end. The last message is nil if it crashed.
func (s *supervisor) watch(ctx context.Context) (last *message, end child.End, err error) {
	p, err := child.Start(ctx, s.report.relay)
	if err != nil {
		return nil, end, cmp.Or(ctx.Err(), err)
	}
	s.atStake = nil
	// A line that breaks is a child that has died, and Wait says how.
	_ = gob.NewEncoder(p).Encode(s.orders)
	for line := gob.NewDecoder(p); last == nil; {
		var m message
		if line.Decode(&m) != nil {
			break
		}
		if s.hear(m); m.Kind == saysReturned {
			last = &m
		}
	}
	return last, p.Wait(), nil
}

func (s *supervisor) hear(m message) {
	switch m.Kind {
	case saysNote:
		s.report.note(m.Text)
	case saysWarning:
		s.report.warn(m.Text)
	case saysLoading:
		s.atStake = m.Shots
	case saysBegan:
		s.atStake = []string{m.Text}
		s.report.began(m.Text)
	case saysProgress:
		s.report.progress(m.Progress)
	case saysStored:
		delete(s.crashes, s.stake())
	case saysFinished:
		m.Result.Err = m.Fault.err()
		s.settle(m.Result)
	case saysReturned:
	}
}

func (s *supervisor) stake() string { return strings.Join(s.atStake, ", ") }

func (s *supervisor) settle(result Result) {
	s.Settled = append(s.Settled, result.Shot)
	s.atStake = slices.DeleteFunc(s.atStake, func(shot string) bool { return shot == result.Shot })
	if result.Err != nil {
		s.failed = append(s.failed, result)
	}
	s.report.finished(result)
}

// blame lays a crash to the shots at stake. It returns an error when there are none, and no use in trying again.
func (s *supervisor) blame(end child.End) error {
	stake := s.stake()
	if s.crashes[stake]++; s.crashes[stake] < mostCrashes {
		s.report.alert(fmt.Sprintf("%s: the process crashed (%s), and another takes over", cmp.Or(stake, "nmrender"), end.Cause))
		return nil
	}
	err := crashError(end)
	if stake == "" {
		return err
	}
	s.giveUp(slices.Clone(s.atStake), err)
	return nil
}

func (s *supervisor) giveUp(shots []string, err error) {
	for _, shot := range shots {
		m := openMorning(s.options, s.report.warn)
		m.crashed(shot, err)
		m.close()
		s.settle(Result{Shot: shot, Err: err})
	}
}

func crashError(end child.End) error {
	advice := "update the graphics driver, or try --device cpu; the same command then resumes"
	if end.Killed {
		advice = "that is how a lack of memory ends, so lower --memory or allow more; the same command then resumes"
	}
	text := fmt.Sprintf("the process crashed %d times (%s): %s\n%s", mostCrashes, end.Cause, advice, end.Account)
	return errors.New(strings.TrimSpace(text))
}

// outcome is the error of the whole run, given that of its last child.
func (s *supervisor) outcome(last *fault) error {
	switch {
	case last != nil && !last.OfShots:
		// A list that was spoiled during the run is not a mistake in the request, of which nothing would be written.
		last.Mistake = last.Mistake && len(s.Settled) == 0
		return last.err()
	case len(s.failed) > 0:
		return &ShotsError{Failed: s.failed, Total: len(s.Settled)}
	}
	return last.err()
}
