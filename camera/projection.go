package camera

import (
	"math"

	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/shotlist"
)

// Projection is the way directions map to pixels.
type Projection = shotlist.Projection

// The projections.
const (
	Perspective  = shotlist.Perspective
	Orthographic = shotlist.Orthographic
)

// lens is a projection and its inverse. Vectors are (right, up, forward) from the camera, and (a, b) is a point of
// the image, rightwards and upwards from its centre, in halves of its height.
type lens interface {
	ray(v View, a, b float64) (origin, direction geom.Vec)
	image(v View, point geom.Vec) (a, b float64, ok bool)
}

var lenses = map[Projection]lens{
	Perspective:  pinhole{},
	Orthographic: parallel{},
}

type pinhole struct{}

func (pinhole) ray(v View, a, b float64) (origin, direction geom.Vec) {
	slope := halfSlope(v.FOV)
	return geom.Vec{}, geom.V(a*slope, b*slope, 1)
}

func (pinhole) image(v View, point geom.Vec) (a, b float64, ok bool) {
	if point.Z <= 0 {
		return 0, 0, false
	}
	half := point.Z * halfSlope(v.FOV)
	return point.X / half, point.Y / half, true
}

type parallel struct{}

func (parallel) ray(v View, a, b float64) (origin, direction geom.Vec) {
	return geom.V(a, b, 0).Scale(v.Height / 2), geom.V(0, 0, 1)
}

func (parallel) image(v View, point geom.Vec) (a, b float64, ok bool) {
	return 2 * point.X / v.Height, 2 * point.Y / v.Height, point.Z >= 0
}

// halfSlope returns the slope of the edge of a field of view.
func halfSlope(fov float64) float64 { return math.Tan(geom.Radians(fov) / 2) }
