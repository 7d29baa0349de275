package camera

import (
	"math"

	"github.com/nmrender/nmrender/internal/geom"
)

// travel moves the point that the camera looks at. Within a span it goes in proportion to the change of scale, so
// that in a dive what is left of the way shrinks as fast as the view does, and the goal keeps its place in the
// image. Where the scale hardly changes, it goes by the clock.
type travel struct {
	scale  curve // the logarithm of the view's size
	points []geom.Vec
	rates  [][3][2]float64 // for each span and axis, as in a curve; they take the corners out of the way
}

func newTravel(times []float64, points []geom.Vec, scale curve) travel {
	t := travel{scale, points, make([][3][2]float64, len(times)-1)}
	for i := range t.rates {
		t.rates[i] = [3][2]float64{{1, 1}, {1, 1}, {1, 1}}
	}
	for i := 1; i < len(t.rates); i++ {
		paceIn, paceOut := t.pace(i-1, 1)/(times[i]-times[i-1]), t.pace(i, 0)/(times[i+1]-times[i])
		in, out := points[i].Sub(points[i-1]).Scale(paceIn), points[i+1].Sub(points[i]).Scale(paceOut)
		for axis := range 3 {
			inRate, outRate := meet(in.Axis(axis), out.Axis(axis), 0.5)
			// A span that comes to rest of itself needs no braking.
			if paceIn > 0 {
				t.rates[i-1][axis][1] = inRate
			}
			if paceOut > 0 {
				t.rates[i][axis][0] = outRate
			}
		}
	}
	return t
}

func (t travel) at(m moment) geom.Vec {
	from, to, done := t.points[m.span], t.points[m.span+1], t.progress(m)
	along := func(axis int) float64 {
		return mix(from.Axis(axis), to.Axis(axis), ease(done, t.rates[m.span][axis]))
	}
	return geom.V(along(0), along(1), along(2))
}

// progress returns the share of the span's way that lies behind.
func (t travel) progress(m moment) float64 {
	zoom, grip := t.zoom(m.span)
	if zoom == 0 {
		return m.share
	}
	return math.Expm1(zoom*mix(m.share, t.scale.progress(m), grip)) / math.Expm1(zoom)
}

// pace returns the slope of progress at the start (0) or the end (1) of a span.
func (t travel) pace(span, end int) float64 {
	zoom, grip := t.zoom(span)
	if zoom == 0 {
		return 1
	}
	return mix(1, t.scale.rates[span][end], grip) * zoom * math.Exp(zoom*float64(end)) / math.Expm1(zoom)
}

// zoom returns the logarithm of a span's change of scale, and how far that change sets the pace: wholly from a
// factor of two.
func (t travel) zoom(span int) (zoom, grip float64) {
	zoom = t.scale.values[span+1] - t.scale.values[span]
	return zoom, min(math.Abs(zoom)/math.Ln2, 1)
}
