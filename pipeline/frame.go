package pipeline

import (
	"context"
	"image"

	"github.com/nmrender/nmrender/internal/picture"
	"github.com/nmrender/nmrender/internal/scene"
	"github.com/nmrender/nmrender/internal/shotlist"
	"github.com/nmrender/nmrender/internal/stage"
	"github.com/nmrender/nmrender/internal/warp"
)

// shutterInstants is how many instants stand for an open shutter. Each camera ray takes one.
const shutterInstants = 32

// eye is one of the images in a frame.
type eye struct {
	// side is -1 for the left eye, 1 for the right, and 0 without stereo.
	side float64
	// place is its column and row in the picture, in whole images. It writes the channels from first to before end.
	place      image.Point
	first, end int
}

var layouts = map[shotlist.Stereo][]eye{
	shotlist.Mono:       {{end: 3}},
	shotlist.OverUnder:  {{side: -1, end: 3}, {side: 1, place: image.Pt(0, 1), end: 3}},
	shotlist.Separate:   {{side: -1, end: 3}, {side: 1, place: image.Pt(0, 1), end: 3}},
	shotlist.SideBySide: {{side: -1, end: 3}, {side: 1, place: image.Pt(1, 0), end: 3}},
	shotlist.Anaglyph:   {{side: -1, end: 1}, {side: 1, first: 1, end: 3}},
}

// Frame renders frame n of a shot, with both eyes in their layout; separate eyes come one above the other. It tells
// progress, which may be nil, what share is done.
func (r *Renderer) Frame(ctx context.Context, s *scene.Scene, shot *shotlist.Shot, n int, progress func(share float64)) (*picture.Picture, error) {
	if err := r.Load(ctx, s); err != nil {
		return nil, err
	}
	if shot != r.shot {
		path, err := pathOf(s, shot)
		if err != nil {
			return nil, err
		}
		r.shot, r.path, r.cover = shot, path, nil
		if w := shot.Camera.Warp; w != nil {
			r.cover = warp.Of(w, float64(shot.Width)/float64(shot.Height)).Cover(shot.Width, shot.Height)
		}
	}
	eyes := layouts[shot.Camera.Stereo]
	last := eyes[len(eyes)-1].place
	whole := picture.New(shot.Width*(last.X+1), shot.Height*(last.Y+1))
	whole.Blank = true
	for i, e := range eyes {
		// Both eyes have the same samples, so that their noise agrees and does not read as depth.
		instants := r.instants(n, e.side)
		d := newDeveloper(whole, e, shot, &instants[len(instants)/2], r.limits.Threads)
		err := r.stage.Trace(ctx, instants, d.take, func(share float64) {
			if progress != nil {
				progress((float64(i) + share) / float64(len(eyes)))
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return whole, nil
}

// instants returns an eye's views while the shutter is open, which is evenly before and after the frame's time.
func (r *Renderer) instants(n int, side float64) []stage.View {
	times := []float64{r.shot.Time(n)}
	if r.shot.MotionBlur > 0 && r.shot.IsFilm() {
		open := r.shot.MotionBlur / 360 / r.shot.FPS
		times = make([]float64, shutterInstants)
		for i := range times {
			times[i] = r.shot.Time(n) + open*((float64(i)+0.5)/shutterInstants-0.5)
		}
	}
	views := make([]stage.View, len(times))
	for i, time := range times {
		views[i] = viewOf(r.scene, r.shot, r.scene.At(time), r.path.AtTime(time), side)
		views[i].Cover = r.cover
	}
	return views
}
