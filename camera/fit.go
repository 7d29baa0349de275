package camera

import (
	"math"
	"slices"

	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/shotlist"
)

const (
	fitMargin       = 1.06 // the image's side over what the scene takes of it
	emptyRadius     = 50   // Å that are framed where there is no scene
	fitStep         = 2    // degrees of turning between the views that must fit; the margin covers those between
	maxFitViews     = 1800
	minFitViews     = 32
	parallelBackoff = 2 // an orthographic camera's distance, in radii of the scene
)

// fit gives the stations their automatic distances and heights. One value serves for as long as it is automatic,
// so that the scene neither leaves the frame nor breathes while the camera goes round it.
func (p *Path) fit(spheres []geom.Sphere) {
	if len(spheres) == 0 {
		spheres = []geom.Sphere{{Centre: p.stations[0].lookAt, Radius: emptyRadius}}
	}
	aspect := float64(p.shot.Width) / float64(p.shot.Height)
	distance := func(s *station) *shotlist.Optional[float64] { return &s.distance }
	height := func(s *station) *shotlist.Optional[float64] { return &s.height }
	if p.shot.Camera.Projection == Orthographic {
		p.fitLength(height, spheres, func(c geom.Vec, radius float64) float64 {
			return 2 * fitMargin * max((math.Abs(c.X)+radius)/aspect, math.Abs(c.Y)+radius)
		})
		p.fitLength(distance, spheres, func(c geom.Vec, radius float64) float64 {
			return parallelBackoff * (c.Len() + radius)
		})
		return
	}
	// A later key's field of view is a zoom, which the fit must not undo.
	upward := halfSlope(p.stations[0].fov) / fitMargin
	sideward := upward * aspect
	// A sphere touches the plane of slope k at a distance of radius × √(1 + k²), measured across the view.
	acrossUp, acrossSide := math.Hypot(1, upward), math.Hypot(1, sideward)
	p.fitLength(distance, spheres, func(c geom.Vec, radius float64) float64 {
		return max((math.Abs(c.X)+float64(radius*acrossSide))/sideward, (math.Abs(c.Y)+float64(radius*acrossUp))/upward) - c.Z
	})
}

// fitLength sets a length, in the stations that lack it, to the most that any sphere needs in any of their views.
// Spheres are given to need in the camera's axes, from the point looked at.
func (p *Path) fitLength(length func(*station) *shotlist.Optional[float64], spheres []geom.Sphere, need func(geom.Vec, float64) float64) {
	// What is given is held, so the stations that lack it come first.
	open := slices.IndexFunc(p.stations, func(s station) bool { return length(&s).Given })
	until := p.shot.Duration
	switch {
	case open == 0:
		return
	case open < 0:
		open = len(p.stations)
	default:
		until = p.stations[open-1].time
	}
	most := minDistance
	for _, v := range p.viewsUntil(until) {
		for _, s := range spheres {
			most = max(most, need(v.toCamera(s.Centre.Sub(v.LookAt)), s.Radius))
		}
	}
	for i := range open {
		*length(&p.stations[i]) = shotlist.Given(most)
	}
	p.layCurves()
}

// viewsUntil samples the path from its start to a time, more closely the more it turns.
func (p *Path) viewsUntil(until float64) []View {
	turning := math.Abs(p.shot.Spin)
	for i, s := range p.stations[1:] {
		turning += math.Abs(s.azimuth-p.stations[i].azimuth) + math.Abs(s.elevation-p.stations[i].elevation)
	}
	steps := int(min(max(turning/fitStep, minFitViews), maxFitViews))
	views := []View{p.atTime(0)}
	for i := 1; i <= steps && until > 0; i++ {
		views = append(views, p.atTime(until*float64(i)/float64(steps)))
	}
	return views
}
