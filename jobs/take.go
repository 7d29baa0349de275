package jobs

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nmrender/nmrender/internal/shotlist"
)

// A take is the part of a shot, or of a joined film, that is to be written.
type take struct {
	shot *shotlist.Shot
	// label names the shot in messages.
	label  string
	frames FrameRange
	// folder is kept apart from the outputs, because a % in it numbers no frames.
	folder  string
	outputs []string
	// depths holds the bits that each file gets. The check fills it in.
	depths map[string]int
}

func newTake(shot *shotlist.Shot, prefix, folder string) take {
	return take{shot, prefix + shot.Name, FrameRange{0, shot.Frames() - 1}, folder, shot.Outputs, map[string]int{}}
}

// path returns the file that a frame of an output goes to.
func (t take) path(output string, frame int) string {
	return under(t.folder, shotlist.FramePath(output, frame))
}

func under(folder, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(folder, path)
}

// files returns the names that the take writes, which are two for each output where the eyes are separate.
func (t take) files() []string {
	var files []string
	for _, written := range t.outputs {
		files = append(files, t.shot.EyeFiles(written)...)
	}
	return files
}

func (t take) leftOutBy(frames *FrameRange) bool {
	return frames != nil && frames.First > 0 && !t.shot.IsFilm()
}

// limit narrows a film to the given frames. A film file is never written from a part of its frames, since it would
// pass for the whole.
func (t *take) limit(frames *FrameRange, report *reporter) error {
	if frames == nil || !t.shot.IsFilm() {
		return nil
	}
	errs := []error{t.narrow(frames)}
	films := slices.DeleteFunc(slices.Clone(t.outputs), shotlist.IsNumbered)
	t.outputs = slices.DeleteFunc(slices.Clone(t.outputs), func(o string) bool { return !shotlist.IsNumbered(o) })
	switch {
	case len(t.outputs) == 0:
		errs = append(errs, t.shot.Site.Key("output").Errorf(
			"--frames can't write a part of the film %s; use numbered frames, such as output = %q",
			films[0], t.shot.Name+"_%05d.png"))
	case len(films) > 0:
		report.warnf("%s: --frames writes only the numbered frames, and not %s", t.label, strings.Join(films, ", "))
	}
	return errors.Join(errs...)
}

// narrow keeps the given frames of a film, or all for nil.
func (t *take) narrow(frames *FrameRange) error {
	switch {
	case frames == nil:
	case frames.First < 0 || frames.First > frames.Last || frames.Last > t.frames.Last:
		return t.shot.Site.Errorf("--frames %d-%d: %s %q has the frames 0 to %d",
			frames.First, frames.Last, t.shot.Kind(), t.shot.Name, t.frames.Last)
	default:
		t.frames = *frames
	}
	return nil
}
