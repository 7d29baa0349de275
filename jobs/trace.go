package jobs

import (
	"context"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/nmrender/nmrender/internal/overlay"
	"github.com/nmrender/nmrender/internal/picture"
	"github.com/nmrender/nmrender/internal/scene"
)

// An exposure is a traced frame, with the annotation that is still to go on it.
type exposure struct {
	cue
	picture *picture.Picture
	drawing *overlay.Drawing
}

// renderStill passes each band to all outputs as it is traced, so that a poster is never in memory whole.
func (r *run) renderStill(ctx context.Context, s *scene.Scene, t take) error {
	progress := r.newMeter(t.label, 1).next()
	drawing, err := r.renderer.Overlay(ctx, s, t.shot, 0)
	if err != nil {
		return err
	}
	p, err := t.newPage(0, drawing, nil)
	if err != nil {
		return err
	}
	defer p.abandon()
	blank := true
	err = r.renderer.Stream(ctx, s, t.shot, 0, func(band *picture.Picture) error {
		blank = blank && band.Blank
		return p.add(band)
	}, progress)
	if err != nil {
		return err
	}
	if blank {
		r.warnOfBlank(t)
	}
	return p.finish()
}

func (r *run) renderFilm(ctx context.Context, s *scene.Scene, seq sequence) error {
	m := r.newMeter(seq.label, seq.countCues())
	return relay(ctx, seq, func(ctx context.Context, c cue) (exposure, error) {
		t := seq.parts[c.part]
		traced, err := r.traceFrame(ctx, s, t, c.frame, m.next())
		if err != nil {
			return exposure{}, err
		}
		drawing, err := r.renderer.Overlay(ctx, s, t.shot, c.frame)
		return exposure{c, traced, drawing}, err
	})
}

// relay writes each frame while the next is traced.
func relay(ctx context.Context, seq sequence, trace func(context.Context, cue) (exposure, error)) error {
	e := newEditor(seq)
	defer e.abandon()
	group, ctx := errgroup.WithContext(ctx)
	exposures := make(chan exposure)
	group.Go(func() error {
		for next := range exposures {
			if err := e.add(next); err != nil {
				return err
			}
		}
		return nil
	})
	group.Go(func() error {
		defer close(exposures)
		for c := range seq.cues() {
			traced, err := trace(ctx, c)
			if err != nil {
				return err
			}
			select {
			case exposures <- traced:
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		return nil
	})
	return group.Wait()
}

func (r *run) traceFrame(ctx context.Context, s *scene.Scene, t take, frame int, progress func(float64)) (*picture.Picture, error) {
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

// A meter reports the progress of some frames.
type meter struct {
	report       *reporter
	label        string
	begun, total int
	start        time.Time
}

func (r *run) newMeter(label string, frames int) *meter {
	return &meter{report: r.report, label: label, total: frames, start: time.Now()}
}

// next begins a frame, and returns what to tell the share of it that is done.
func (m *meter) next() func(share float64) {
	done := m.begun
	m.begun++
	progress := func(share float64) {
		m.report.progress(Progress{m.label, done, m.total, (float64(done) + share) / float64(m.total), time.Since(m.start)})
	}
	progress(0)
	return progress
}
