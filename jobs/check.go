package jobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nmrender/nmrender/internal/scene"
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
	r, err := prepare(ctx, sources, o, toRender)
	if err != nil {
		return Workload{}, err
	}
	defer r.close()
	return r.workload(), nil
}

func (r *run) workload() Workload {
	work := Workload{Device: r.crew.String()}
	for _, j := range r.jobs {
		for _, s := range j.sequences {
			work.Shots, work.Frames = work.Shots+len(s.parts), work.Frames+s.countCues()
		}
	}
	return work
}

func (r *run) check(ctx context.Context, found *mistakes) {
	r.checkOutputs(ctx, found)
	if err := r.checkShard(); err != nil {
		found.add(err)
	} else {
		r.jobs = ownShare(r.jobs, r.Options)
	}
	// A folder that takes no outputs takes no store, and that need not be said twice.
	if r.resumes && len(*found) == 0 {
		found.add(r.openStore())
	}
	if r.traces {
		var err error
		r.crew, err = pipeline.OpenAll(pipeline.Options{Device: r.Device, Threads: r.Threads, Memory: r.Memory})
		r.shelf.letGo = r.crew.unload
		found.add(err)
	}
	defer r.report.loaded()
	r.checkScenes(ctx, found)
	// Packing can take a minute, which nobody should wait to hear of a typing slip.
	if r.traces && len(*found) == 0 {
		r.checkPacking(ctx, found)
	}
	if r.traces && r.store != nil && len(*found) == 0 {
		found.add(r.checkRoom(ctx))
	}
}

func (r *run) checkScenes(ctx context.Context, found *mistakes) {
	for _, j := range r.jobs {
		if ctx.Err() != nil {
			return
		}
		r.report.loading(j)
		loaded, err := r.shelf.load(ctx, j.list)
		if err != nil {
			found.add(err)
			continue
		}
		compose(j.list, loaded)
		for _, s := range j.sequences {
			for _, t := range s.parts {
				found.add(pipeline.Check(loaded, t.shot))
			}
			if r.resumes {
				found.add(r.fingerprint(s, loaded))
				r.checkFiles(s, found)
			} else if err := r.checkSheetPath(s.parts[0]); err != nil {
				found.add(s.parts[0].errorAt("name", err))
			}
		}
	}
}

// checkFiles finds foreign files in the way of outputs. A sound track that can't be read has been found already.
func (r *run) checkFiles(s sequence, found *mistakes) {
	for _, err := range r.audit(s) {
		if errors.As(err, new(foreignError)) {
			found.add(err)
		}
	}
	for _, t := range s.takes() {
		r.warnOfLeftovers(t)
	}
}

func (r *run) fingerprint(s sequence, loaded *scene.Scene) (err error) {
	for i, t := range s.parts {
		if s.parts[i].key, err = loaded.Fingerprint(t.shot); err != nil {
			return err
		}
		r.users[s.parts[i].key]++
	}
	return nil
}

var errInputChanged = errors.New("one of its inputs has changed since the run began; run the same command again")

// checkUnchanged keeps the frames of one scene from being stored under the keys of another. In a queue of several
// lists, a scene is read again when its turn comes, which may be hours after the check.
func (s sequence) checkUnchanged(loaded *scene.Scene) error {
	for _, t := range s.parts {
		if key, err := loaded.Fingerprint(t.shot); err != nil || key != t.key {
			return cmp.Or(err, errInputChanged)
		}
	}
	return nil
}

// checkPacking packs each scene and sees that it fits on the devices. It goes backwards, to begin with the scene that
// is loaded and to end with the one that is rendered first.
func (r *run) checkPacking(ctx context.Context, found *mistakes) {
	errs := make([]error, len(r.jobs))
	for i, j := range slices.Backward(r.jobs) {
		if ctx.Err() == nil {
			r.report.loading(j)
			_, errs[i] = r.mount(ctx, j)
		}
	}
	for _, err := range errs {
		found.add(err)
	}
}

// mount puts a job's scene on the devices.
func (r *run) mount(ctx context.Context, j job) (*scene.Scene, error) {
	packed, err := r.shelf.pack(ctx, j.list)
	if err != nil {
		return nil, err
	}
	for _, renderer := range r.crew {
		if err := retryLost(ctx, renderer, r.report, func() error { return renderer.Load(ctx, packed) }); err != nil {
			return nil, fmt.Errorf("%s: %w", j.list.Path, err)
		}
	}
	return packed, nil
}
