package jobs

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nmrender/nmrender/internal/shotlist"
	"github.com/nmrender/nmrender/internal/spelling"
	"github.com/nmrender/nmrender/output"
)

// A job is one list, with what is wanted of it.
type job struct {
	list  *shotlist.List
	takes []take
}

// override applies --quality and --size to the shots that are taken. The size need not suit the others' projections.
func (j job) override(quality, size string) error {
	var taken shotlist.List
	for _, t := range j.takes {
		taken.Shots = append(taken.Shots, t.shot)
	}
	return taken.Override(quality, size)
}

// A take is the part of a shot that is to be rendered.
type take struct {
	shot *shotlist.Shot
	// label names the shot in messages.
	label  string
	frames FrameRange
	// folder is kept apart from the outputs, because a % in it numbers no frames.
	folder  string
	outputs []string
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

func (t take) settings() output.Settings {
	width, height := t.shot.ImageSize()
	return output.Settings{Width: width, Height: height, Layout: layoutOf(t.shot), FPS: t.shot.FPS, CRF: t.shot.CRF}
}

// files returns the names that the take writes, which are two for each output where the eyes are separate.
func (t take) files() []string {
	var files []string
	for _, written := range t.outputs {
		files = append(files, t.shot.EyeFiles(written)...)
	}
	return files
}

// planJobs reads the lists and picks their shots and frames. It returns the lists that could be read.
func planJobs(sources []string, o Options, report *reporter, found *mistakes) []job {
	var jobs []job
	var names []string
	allRead := true
	for _, source := range sources {
		list, err := readList(source)
		if err != nil {
			found.add(err)
			allRead = false
			continue
		}
		planned := job{list: list}
		for _, shot := range list.Shots {
			names = append(names, shot.Name)
			if len(o.Shots) > 0 && !slices.Contains(o.Shots, shot.Name) {
				continue
			}
			t := take{shot, shot.Name, FrameRange{0, shot.Frames() - 1}, o.Out, shot.Outputs}
			if len(sources) > 1 {
				t.label = source + ": " + shot.Name
			}
			if t.leftOutBy(o.Frames) {
				report.note(t.label + ": a still has only frame 0, so --frames leaves it out")
				continue
			}
			found.add(t.limit(o.Frames, report))
			planned.takes = append(planned.takes, t)
		}
		found.add(planned.override(o.Quality, o.Size))
		if len(list.Shots) == 0 {
			report.warnf("%s has no [[shot]]", source)
		}
		if len(planned.takes) > 0 || len(list.Shots) == 0 {
			jobs = append(jobs, planned)
		}
	}
	for _, name := range o.Shots {
		// The shot may well be in a list that could not be read.
		if allRead && !slices.Contains(names, name) {
			found.add(unknownShot(name, names))
		}
	}
	return jobs
}

func unknownShot(name string, names []string) error {
	if near, found := spelling.Nearest(name, names); found {
		return fmt.Errorf("--shot: there is no shot %q; did you mean %q?", name, near)
	}
	return fmt.Errorf("--shot: there is no shot %q among %q", name, names)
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
		return t.shot.Site.Errorf("--frames %d-%d: shot %q has the frames 0 to %d",
			frames.First, frames.Last, t.shot.Name, t.frames.Last)
	default:
		t.frames = *frames
	}
	return nil
}

func countTakes(jobs []job) int {
	count := 0
	for _, j := range jobs {
		count += len(j.takes)
	}
	return count
}
