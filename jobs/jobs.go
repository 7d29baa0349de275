// Package jobs decides what to render and sees it through: it checks shot lists, renders their shots and writes the
// files. It also describes and exports scenes. Lengths are ångström, masses dalton and memory bytes.
//
// A source is the path of a shot list, "builtin:NAME", the path of a structure file, or a wwPDB id. The last two
// stand for a list with one picture of that structure.
package jobs

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Options holds what the command line's flags say. The zero value gives every default.
type Options struct {
	// Out is the folder that outputs are relative to.
	Out string
	// Shots names the shots and joined films to take; none means all.
	Shots []string
	// Frames limits films to some of their frames, and Shard the whole request to a share of it; nil means all.
	Frames *FrameRange
	Shard  *Shard
	// Quality and Size, such as "draft" and "640x360", replace those of every shot.
	Quality, Size string
	// Count is how many evenly spaced frames a storyboard shows.
	Count int

	// Force renders everything again. It and Overwrite replace files that nmrender did not write.
	Force, Overwrite bool
	// Store is the folder that keeps traced frames, instead of .nmrender in Out. NoStore keeps none, so nothing resumes.
	Store   string
	NoStore bool
	// NoReport leaves out report.html and report.json.
	NoReport bool
	// Timings ends a render with a note of where its time went.
	Timings bool

	// Device is "auto", "cpu", "vulkan", "vulkan:N", a list such as "vulkan:0,1", or "vulkan:all".
	Device  string
	Threads int
	// Memory bounds what is kept of a scene between rays and frames.
	Memory int64

	// Offline forbids downloads. StandIns lets a generated blob take the place of a wwPDB entry that can't be had.
	Offline, StandIns bool

	Events Events

	// skip, which may be nil, names the shots that an earlier process of the same run has finished or given up.
	skip func(label string) bool
	// since is when the run began, or zero for now. Force spares what has been stored after it.
	since time.Time
	// submitted says that the run is a job of Submit, and began with the submission.
	submitted bool
}

// FrameRange counts frames from 0 and includes both ends.
type FrameRange struct{ First, Last int }

func (r FrameRange) count() int { return r.Last - r.First + 1 }

// MistakeError holds everything that is wrong with a request. Nothing has been rendered or written.
type MistakeError struct{ Err error }

func (e *MistakeError) Error() string { return e.Err.Error() }

func (e *MistakeError) Unwrap() error { return e.Err }

// mistakes gathers errors, each once: lists that share an include or a flag share its mistakes.
type mistakes []error

func (m *mistakes) add(err error) {
	if err != nil && !slices.ContainsFunc(*m, func(known error) bool { return known.Error() == err.Error() }) {
		*m = append(*m, err)
	}
}

// asMistake blames the request for an error, unless the work was cancelled.
func asMistake(ctx context.Context, errs ...error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := errors.Join(errs...); err != nil {
		return &MistakeError{err}
	}
	return nil
}

// ShotsError says that some shots failed while they were rendered or written. The others are done.
type ShotsError struct {
	Failed []Result
	Total  int
}

func (e *ShotsError) Error() string {
	names := make([]string, len(e.Failed))
	for i, result := range e.Failed {
		names[i] = result.Shot
	}
	return fmt.Sprintf("%d of %d shots failed: %s", len(e.Failed), e.Total, strings.Join(names, ", "))
}

// Unwrap returns the cause of each failure.
func (e *ShotsError) Unwrap() []error {
	causes := make([]error, len(e.Failed))
	for i, result := range e.Failed {
		causes[i] = result.Err
	}
	return causes
}
