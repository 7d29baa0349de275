package jobs

import (
	"context"
	"fmt"
	"slices"

	"github.com/nmrender/nmrender/internal/scene"
	"github.com/nmrender/nmrender/internal/shotlist"
	"github.com/nmrender/nmrender/pipeline"
)

// Workload is what a render would do.
type Workload struct {
	Shots, Frames int
	Device        string
}

// Check finds everything that can be known to fail before any ray is traced, and returns it as a *MistakeError.
// It writes no output, but leaves downloaded structures and packed tiles in the cache for Render.
func Check(ctx context.Context, sources []string, o Options) (Workload, error) {
	r, err := prepare(ctx, sources, o, planner.planRender)
	if err != nil {
		return Workload{}, err
	}
	defer r.close()
	work := Workload{Device: r.renderer.Name()}
	for _, j := range r.jobs {
		for _, s := range j.sequences {
			work.Shots, work.Frames = work.Shots+len(s.parts), work.Frames+s.countCues()
		}
	}
	return work, nil
}

// A run is a request that has passed its check. Its renderer is open.
type run struct {
	jobs     []job
	shelf    *shelf
	renderer *pipeline.Renderer
	report   *reporter
}

func prepare(ctx context.Context, sources []string, o Options, plan func(planner, *shotlist.List) job) (*run, error) {
	var found mistakes
	report := newReporter(o.Events)
	jobs := planner{Options: o, report: report, found: &found}.planJobs(sources, plan)
	r := &run{jobs: jobs, shelf: newShelf(o, report), report: report}
	r.checkOutputs(ctx, &found)

	var deviceErr error
	r.renderer, deviceErr = pipeline.Open(pipeline.Options{Device: o.Device, Threads: o.Threads, Memory: o.Memory})
	found.add(deviceErr)
	if deviceErr == nil {
		r.shelf.letGo = r.renderer.Unload
	}

	r.checkScenes(ctx, &found)
	// Packing can take a minute, which nobody should wait to hear of a typing slip.
	if len(found) == 0 {
		r.checkPacking(ctx, &found)
	}
	if err := asMistake(ctx, found...); err != nil {
		r.close()
		return nil, err
	}
	return r, nil
}

func (r *run) close() {
	r.shelf.clear()
	if r.renderer != nil {
		r.renderer.Close()
	}
}

func (r *run) checkScenes(ctx context.Context, found *mistakes) {
	for _, j := range r.jobs {
		if ctx.Err() != nil {
			return
		}
		loaded, err := r.shelf.load(ctx, j.list)
		if err != nil {
			found.add(err)
			continue
		}
		turnSideOn(j.list, loaded)
		for _, s := range j.sequences {
			for _, t := range s.parts {
				found.add(pipeline.Check(loaded, t.shot))
			}
		}
	}
}

// checkPacking packs each scene and sees that it fits on the device. It goes backwards, to begin with the scene that
// is loaded and to end with the one that is rendered first.
func (r *run) checkPacking(ctx context.Context, found *mistakes) {
	errs := make([]error, len(r.jobs))
	for i, j := range slices.Backward(r.jobs) {
		if ctx.Err() == nil {
			_, errs[i] = r.mount(ctx, j)
		}
	}
	for _, err := range errs {
		found.add(err)
	}
}

// mount puts a job's scene on the device.
func (r *run) mount(ctx context.Context, j job) (*scene.Scene, error) {
	packed, err := r.shelf.pack(ctx, j.list)
	if err != nil {
		return nil, err
	}
	if err := r.renderer.Load(ctx, packed); err != nil {
		return nil, fmt.Errorf("%s: %w", j.list.Path, err)
	}
	return packed, nil
}
