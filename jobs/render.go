package jobs

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/nmrender/nmrender/internal/picture"
	"github.com/nmrender/nmrender/internal/scene"
)

// Render runs Check, then renders the shots in order and writes their files over any that are there. A shot that
// fails does not stop the others, and the error is then a *ShotsError. When the context is cancelled, finished files
// stay, no unfinished one is left, and the error is the context's.
func Render(ctx context.Context, sources []string, o Options) error {
	r, err := prepare(ctx, sources, o, planJobs)
	if err != nil {
		return err
	}
	defer r.close()
	return r.shoot(ctx, "there is nothing to render", func(s *scene.Scene, t take) (int, error) {
		return t.frames.count(), r.renderTake(ctx, s, t)
	})
}

// A shooter renders a take of a scene that is on the device, writes its files, and says how many frames that was.
type shooter func(*scene.Scene, take) (frames int, err error)

// shoot does each take in turn. A run without any is a mistake, which ifNone puts in words.
func (r *run) shoot(ctx context.Context, ifNone string, do shooter) error {
	outcome := &ShotsError{Total: countTakes(r.jobs)}
	if outcome.Total == 0 {
		return &MistakeError{errors.New(ifNone)}
	}
	r.report.note("rendering on " + r.renderer.Name())
	for _, j := range r.jobs {
		for _, t := range j.takes {
			result := r.shootTake(ctx, j, t, do)
			if result.Err != nil && ctx.Err() != nil {
				return ctx.Err()
			}
			if result.Err != nil {
				outcome.Failed = append(outcome.Failed, result)
			}
			r.report.finished(result)
		}
	}
	if len(outcome.Failed) > 0 {
		return outcome
	}
	return nil
}

func (r *run) shootTake(ctx context.Context, j job, t take, do shooter) Result {
	result := Result{Shot: t.label, Frames: t.frames.count()}
	for _, name := range t.files() {
		result.Outputs = append(result.Outputs, under(t.folder, name))
	}
	packed, err := r.mount(ctx, j)
	if err != nil {
		result.Err = err
		return result
	}
	start := time.Now()
	result.Frames, result.Err = do(packed, t)
	result.Elapsed = time.Since(start)
	return result
}

func (r *run) renderTake(ctx context.Context, s *scene.Scene, t take) error {
	start := time.Now()
	return relay(ctx, t, func(ctx context.Context, frame int) (*picture.Picture, error) {
		return r.traceFrame(ctx, s, t, frame, Progress{FramesDone: frame - t.frames.First, Frames: t.frames.count()}, start)
	})
}

// relay writes each frame while the next is traced. No more than two pictures exist at once.
func relay(ctx context.Context, t take, trace func(context.Context, int) (*picture.Picture, error)) error {
	group, ctx := errgroup.WithContext(ctx)
	pictures := make(chan *picture.Picture)
	group.Go(func() error { return t.write(ctx, pictures) })
	group.Go(func() error {
		for frame := t.frames.First; frame <= t.frames.Last; frame++ {
			traced, err := trace(ctx, frame)
			if err != nil {
				return err
			}
			select {
			case pictures <- traced:
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		return nil
	})
	return group.Wait()
}

// traceFrame reports its progress as that of the frame after the ones done so far.
func (r *run) traceFrame(ctx context.Context, s *scene.Scene, t take, frame int, soFar Progress, start time.Time) (*picture.Picture, error) {
	done, total := soFar.FramesDone, soFar.Frames
	progress := func(share float64) {
		r.report.progress(Progress{t.label, done, total, (float64(done) + share) / float64(total), time.Since(start)})
	}
	progress(0)
	traced, err := r.renderer.Frame(ctx, s, t.shot, frame, progress)
	if err != nil {
		return nil, fmt.Errorf("frame %d: %w", frame, err)
	}
	if traced.Blank {
		r.warnOfBlank(t)
	}
	return traced, nil
}

// warnOfBlank leaves the frame's number out, so that a shot is warned of once.
func (r *run) warnOfBlank(t take) {
	what := "the picture is"
	if t.frames.count() > 1 {
		what = "some frames are"
	}
	r.report.warnf("%s: nothing is in view, so %s empty; check the camera and the cuts", t.label, what)
}
