package stage

import (
	"context"
	"errors"
	"image"
	"slices"

	"github.com/nmrender/nmrender/internal/device"
	"github.com/nmrender/nmrender/internal/kernel"
	"github.com/nmrender/nmrender/shaders"
)

// tracing is one view on its way through the device, a rectangle at a time.
type tracing struct {
	*Stage
	jobs   []kernel.TraceJob
	pixels device.Slice[kernel.Pixel]
	mirror []kernel.Pixel
	// rows hold the pixels of band.
	band     image.Rectangle
	rows     [][]kernel.Pixel
	finished int
	progress func(share float64)
}

// Trace renders the rows from top to before bottom, as the mean of the instants for which a shutter is open. Those differ
// only in where things are. A pixel depends on nothing but the scene and the views.
func (s *Stage) Trace(ctx context.Context, instants []View, top, bottom int, progress func(share float64)) ([][]kernel.Pixel, error) {
	v := &instants[len(instants)/2]
	if err := errors.Join(s.play(v.Step), s.wardrobe.suit(&s.table, v), s.advance(v.Moment)); err != nil {
		return nil, err
	}
	h := holding{dev: s.dev}
	defer h.free()
	jobs, cover := make([]kernel.TraceJob, len(instants)), upload(&h, v.Cover)
	var err error
	for i := range jobs {
		if jobs[i], err = s.arrange(&h, &instants[i]); err != nil {
			return nil, err
		}
		jobs[i].Instants, jobs[i].Lens.Cover = uint32(len(jobs)), cover
	}
	side := s.dev.Limits().Side
	t := tracing{Stage: s, jobs: jobs, band: image.Rect(0, top, int(v.Lens.Width), bottom), progress: progress}
	t.mirror = make([]kernel.Pixel, invocations(image.Rect(0, 0, min(side, t.band.Dx()), min(side, t.band.Dy()))))
	if t.pixels, err = device.Make[kernel.Pixel](s.dev, len(t.mirror)); err != nil {
		return nil, err
	}
	defer t.pixels.Free()
	t.rows = slices.Collect(slices.Chunk(make([]kernel.Pixel, t.band.Dx()*t.band.Dy()), t.band.Dx()))
	for y := top; y < bottom; y += side {
		for x := 0; x < t.band.Dx(); x += side {
			if err := t.divide(ctx, t.band.Intersect(image.Rect(x, y, x+side, y+side))); err != nil {
				return nil, err
			}
		}
	}
	return t.rows, nil
}

// divide traces a rectangle, in parts if it needs more at once than the cache holds.
func (t *tracing) divide(ctx context.Context, r image.Rectangle) error {
	fitted, err := t.rectangle(ctx, r)
	if fitted || err != nil {
		return err
	}
	first, second := r, r
	switch {
	case r.Dy() > r.Dx():
		first.Max.Y -= r.Dy() / 2
		second.Min.Y = first.Max.Y
	case r.Dx() > 1:
		first.Max.X -= r.Dx() / 2
		second.Min.X = first.Max.X
	default:
		return t.tooLittleMemory("the scene, with the cells that one pixel needs, takes over", t.held()+t.table.bytes)
	}
	if err := t.divide(ctx, first); err != nil {
		return err
	}
	return t.divide(ctx, second)
}

// rectangle runs the kernel, and builds what it missed, until every pixel has all its passes.
func (t *tracing) rectangle(ctx context.Context, r image.Rectangle) (fitted bool, err error) {
	job, pixels := &t.jobs[0], t.mirror[:invocations(r)]
	clear(pixels)
	if err := t.pixels.Write(pixels); err != nil {
		return false, err
	}
	// While nothing is missing, ever more runs go by before the pixels are fetched.
	for runs := 1; ; {
		if err := t.run(ctx, r, runs, pixels); err != nil {
			return false, err
		}
		missing, least, passes := t.survey(r, pixels)
		t.progress((float64(t.finished) + float64(passes)/float64(job.Passes)) / float64(t.band.Dx()*t.band.Dy()))
		if least == job.Passes {
			break
		}
		const mostRuns = 16
		runs = min(2*runs, mostRuns, int((job.Passes-least+job.Burst-1)/job.Burst))
		if len(missing) > 0 {
			if some, err := t.supply(ctx, missing); !some || err != nil {
				return false, err
			}
			runs = 1
		}
	}
	for y := range r.Dy() {
		for x := range r.Dx() {
			t.rows[r.Min.Y+y-t.band.Min.Y][r.Min.X+x] = pixels[invocationAt(r, x, y)]
		}
	}
	t.finished += r.Dx() * r.Dy()
	return true, nil
}

func (t *tracing) run(ctx context.Context, r image.Rectangle, runs int, pixels []kernel.Pixel) error {
	if err := t.table.lend(t.jobs); err != nil {
		return err
	}
	for i := range t.jobs {
		job := &t.jobs[i]
		job.Pixels = t.pixels.Array()
		job.Left, job.Top, job.Width, job.Height = uint32(r.Min.X), uint32(r.Min.Y), uint32(r.Dx()), uint32(r.Dy())
	}
	jobs, err := device.Upload(t.dev, t.jobs)
	if err != nil {
		return err
	}
	defer jobs.Free()
	for range runs {
		if err := t.dev.Run(ctx, kernelFor(&t.jobs[0]), uint64(jobs.Array()), len(pixels)); err != nil {
			return err
		}
	}
	return t.pixels.Read(pixels)
}

func kernelFor(job *kernel.TraceJob) shaders.Kernel {
	if job.VolumeCount > 0 {
		return shaders.TraceVolumes
	}
	return shaders.Trace
}

// survey returns what the pixels miss, the fewest passes that any has made, and their passes in all.
func (t *tracing) survey(r image.Rectangle, pixels []kernel.Pixel) (missing []kernel.Key, least uint32, passes int64) {
	least = t.jobs[0].Passes
	seen, last := map[kernel.Key]bool{}, kernel.Key(0)
	for y := range r.Dy() {
		for x := range r.Dx() {
			p := &pixels[invocationAt(r, x, y)]
			least, passes = min(least, p.Done), passes+int64(p.Done)
			if p.Missing != 0 && p.Missing != last && !seen[p.Missing] {
				seen[p.Missing], last, missing = true, p.Missing, append(missing, p.Missing)
			}
		}
	}
	return missing, least, passes
}

const patch = kernel.PatchSide

func patches(pixels int) int { return (pixels + patch - 1) / patch }

func invocations(r image.Rectangle) int { return patches(r.Dx()) * patches(r.Dy()) * patch * patch }

func invocationAt(r image.Rectangle, x, y int) int {
	return ((y/patch*patches(r.Dx())+x/patch)*patch+y%patch)*patch + x%patch
}
