package camera

import (
	"math"
	"sort"

	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/shotlist"
)

// Subject is what a camera needs to know of a scene.
type Subject struct {
	Spheres []geom.Sphere // hold the whole scene
	Centre  geom.Vec
	Named   map[string]geom.Vec // the centres of named placements
}

// Path is the camera of a shot through time. It is safe for concurrent use.
type Path struct {
	shot     *shotlist.Shot
	globe    geom.Quat
	stations []station // at least two
	upGiven  bool      // in any key

	azimuth, elevation               curve
	logDistance, logHeight, logSlope curve
	lookAt                           travel
}

// NewPath lays out the camera of a shot, and finds its mistakes in any frame.
func NewPath(shot *shotlist.Shot, subject Subject) (*Path, error) {
	keys := keysOf(shot)
	p := &Path{shot: shot, globe: globeOf(keys)}
	var err error
	if p.stations, err = stationsOf(shot, keys, p.globe, subject); err != nil {
		return nil, err
	}
	if len(p.stations) == 1 {
		p.stations = append(p.stations, p.stations[0])
		p.stations[1].time = 1
	}
	p.upGiven = p.stations[len(p.stations)-1].up.Given
	p.layCurves()
	p.fit(subject.Spheres)
	if err := p.checkUp(); err != nil {
		return nil, err
	}
	return p, nil
}

// layCurves joins the stations. A length that has yet to be fitted counts as 1.
func (p *Path) layCurves() {
	each := func(value func(station) float64) []float64 {
		values := make([]float64, len(p.stations))
		for i, s := range p.stations {
			values[i] = value(s)
		}
		return values
	}
	times := each(func(s station) float64 { return s.time })
	p.azimuth = newCurve(times, each(func(s station) float64 { return s.azimuth }))
	p.elevation = newCurve(times, each(func(s station) float64 { return s.elevation }))
	p.logDistance = newCurve(times, each(func(s station) float64 { return math.Log(s.distance.Or(1)) }))
	p.logHeight = newCurve(times, each(func(s station) float64 { return math.Log(s.height.Or(1)) }))
	p.logSlope = newCurve(times, each(func(s station) float64 { return math.Log(halfSlope(s.fov)) }))
	scale := p.logDistance
	if p.shot.Camera.Projection == Orthographic {
		scale = p.logHeight
	}
	var points []geom.Vec
	for _, s := range p.stations {
		points = append(points, s.lookAt)
	}
	p.lookAt = newTravel(times, points, scale)
}

// At returns the view of a frame.
func (p *Path) At(frame int) View { return p.atTime(p.shot.Time(frame)) }

func (p *Path) atTime(time float64) View {
	m := p.momentOf(time)
	from, to := p.stations[m.span], p.stations[m.span+1]
	back, right := bearing(p.globe, p.azimuth.at(m), p.elevation.at(m))
	up := vertical
	if p.upGiven {
		up = p.upAt(m)
		right = up.Cross(back).Unit()
	}
	distance, lookAt := math.Exp(p.logDistance.at(m)), p.lookAt.at(m)
	if from.position.Given && from.position == to.position {
		// A camera that stays where it is only turns.
		lookAt = from.position.Value.Sub(back.Scale(distance))
	}
	if p.shot.Spin != 0 && p.shot.IsFilm() {
		// Spread over the whole frames, so that a full turn loops whatever the duration rounds to.
		spin := geom.AxisAngle(up, geom.Radians(p.shot.Spin)*time/p.shot.Time(p.shot.Frames()))
		back, right = spin.Rotate(back), spin.Rotate(right)
	}
	v := View{
		Position: lookAt.Add(back.Scale(distance)), LookAt: lookAt,
		Forward: back.Scale(-1), Right: right, Up: back.Cross(right),
		Projection: p.shot.Camera.Projection, FOV: from.fov,
	}
	if from.fov != to.fov {
		v.FOV = 2 * degrees(math.Atan(math.Exp(p.logSlope.at(m))))
	}
	if v.Height = 2 * distance * halfSlope(v.FOV); v.Projection == Orthographic {
		v.Height = math.Exp(p.logHeight.at(m))
	}

	progress := p.lookAt.progress(m)
	v.Cuts = mixCuts(from.cuts, to.cuts, progress)
	if from.clearRadius.Given || to.clearRadius.Given && m.share == 1 {
		v.ClearRadius = mix(from.clearRadius.Value, to.clearRadius.Value, progress)
	} else {
		v.AutoClear = true
	}
	return v
}

// momentOf takes a time after the last key as that of the last key.
func (p *Path) momentOf(time float64) moment {
	inner := p.stations[1 : len(p.stations)-1]
	span := sort.Search(len(inner), func(i int) bool { return inner[i].time > time })
	from, to := p.stations[span].time, p.stations[span+1].time
	return moment{span, min(max((time-from)/(to-from), 0), 1)}
}
