package jobs

import (
	"context"
	"errors"
	"time"

	"github.com/nmrender/nmrender/internal/scene"
)

// Render runs Check, then renders the shots in order and writes their files over any that are there. A shot that
// fails does not stop the others, and the error is then a *ShotsError. When the context is cancelled, finished files
// stay, no unfinished one is left, and the error is the context's.
func Render(ctx context.Context, sources []string, o Options) error {
	r, err := prepare(ctx, sources, o, planner.planRender)
	if err != nil {
		return err
	}
	defer r.close()
	return r.shoot(ctx, "there is nothing to render", func(s *scene.Scene, seq sequence) (int, error) {
		if first := seq.parts[0]; !first.shot.IsFilm() {
			return 1, r.renderStill(ctx, s, first)
		}
		return seq.frames.count(), r.renderFilm(ctx, s, seq)
	})
}

// A shooter renders a sequence of a scene that is on the device, writes its files, and says how many frames that was.
type shooter func(*scene.Scene, sequence) (frames int, err error)

// shoot does each sequence in turn. A run without any is a mistake, which ifNone puts in words.
func (r *run) shoot(ctx context.Context, ifNone string, do shooter) error {
	outcome := &ShotsError{Total: countSequences(r.jobs)}
	if outcome.Total == 0 {
		return &MistakeError{errors.New(ifNone)}
	}
	r.report.note("rendering on " + r.renderer.Name())
	for _, j := range r.jobs {
		for _, seq := range j.sequences {
			result := r.shootSequence(ctx, j, seq, do)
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

func (r *run) shootSequence(ctx context.Context, j job, seq sequence, do shooter) Result {
	result := Result{Shot: seq.label, Frames: seq.frames.count()}
	for _, t := range seq.takes() {
		for _, name := range t.files() {
			result.Outputs = append(result.Outputs, under(t.folder, name))
		}
	}
	packed, err := r.mount(ctx, j)
	if err != nil {
		result.Err = err
		return result
	}
	start := time.Now()
	result.Frames, result.Err = do(packed, seq)
	result.Elapsed = time.Since(start)
	return result
}
