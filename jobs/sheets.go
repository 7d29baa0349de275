package jobs

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nmrender/nmrender/internal/shotlist"
	"github.com/nmrender/nmrender/internal/storyboard"
)

// The evenly spaced frames of a storyboard.
const (
	DefaultCount = 12
	MaxCount     = 200
)

const (
	sheetSuffix = "-storyboard.png"
	// maxSheetPixels bounds all the evenly spaced frames together.
	maxSheetPixels = 1 << 25
	// Two camera rays keep small molecules from turning into speckle.
	draftSamples, draftPixelSamples = 4, 2
)

// planSheets is the planner of storyboards. Each film's take has a cheap copy of the shot, and the sheet as its output.
func planSheets(sources []string, o Options, report *reporter, found *mistakes) []job {
	count := cmp.Or(o.Count, DefaultCount)
	if count < 2 || count > MaxCount {
		found.add(fmt.Errorf("--count is %d, but must be from 2 to %d", count, MaxCount))
		count = DefaultCount
	}
	jobs := planJobs(sources, Options{Out: o.Out, Shots: o.Shots}, report, found)
	for i, j := range jobs {
		jobs[i].takes = nil
		for _, t := range j.takes {
			if !t.shot.IsFilm() {
				report.note(t.label + ": a still has no storyboard")
				continue
			}
			t.shot, t.outputs = draftOf(t.shot), []string{t.shot.Name + sheetSuffix}
			found.add(t.narrow(o.Frames))
			found.add(t.checkSheetIsNoOutput(j.list))
			jobs[i].takes = append(jobs[i].takes, t)
		}
		found.add(jobs[i].override("", o.Size))
		if slices.ContainsFunc(jobs[i].takes, func(t take) bool { return t.shot.Width*t.shot.Height > maxSheetPixels/count }) {
			found.add(fmt.Errorf("--size %s: %d frames of that size are too large for one sheet", o.Size, count))
		}
	}
	return slices.DeleteFunc(jobs, func(j job) bool { return len(j.takes) == 0 })
}

func draftOf(shot *shotlist.Shot) *shotlist.Shot {
	draft := *shot
	draft.Width, draft.Height = storyboard.Shrink(shot.Width, shot.Height)
	draft.Quality, draft.Samples, draft.PixelSamples = shotlist.Draft, draftSamples, draftPixelSamples
	draft.Denoise, draft.Detail = shot.Style == shotlist.StyleShaded, shotlist.DetailAuto
	draft.Camera.Stereo, draft.MotionBlur, draft.Slate = shotlist.Mono, 0, false
	return &draft
}

// checkSheetIsNoOutput keeps a sheet from replacing a picture that may have taken a night.
func (t take) checkSheetIsNoOutput(list *shotlist.List) error {
	for _, other := range list.Shots {
		if slices.Contains(other.Files(), t.outputs[0]) {
			return other.Site.Errorf("shot %q writes %s, so the storyboard of %q can't", other.Name, t.outputs[0], t.shot.Name)
		}
	}
	return nil
}
