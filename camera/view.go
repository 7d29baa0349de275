// Package camera says where the camera of a shot stands in each frame, and which ray each pixel sends. Lengths
// are ångström and angles degrees. Pixel coordinates run right and down from the top left corner, so that pixel
// (i, j) has its centre at (i + 0.5, j + 0.5).
package camera

import (
	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/shotlist"
)

// View is the camera in one frame.
type View struct {
	Position, LookAt   geom.Vec
	Forward, Right, Up geom.Vec // unit length, at right angles
	Projection         Projection
	FOV                float64 // perspective: the vertical angle
	Height             float64 // the length that the image's height spans, at LookAt in perspective

	Cuts        []shotlist.Cut
	ClearRadius float64
	AutoClear   bool // the list leaves ClearRadius to the renderer
}

// Ray returns the ray through a point of an image of w × h pixels. Its direction has unit length.
func (v View) Ray(x, y float64, w, h int) (origin, direction geom.Vec) {
	half := float64(h) / 2
	origin, direction = lenses[v.Projection].ray(v, (x-float64(w)/2)/half, (half-y)/half)
	return v.Position.Add(v.toWorld(origin)), v.toWorld(direction).Unit()
}

// Pixel is the inverse of Ray: where a point shows, which may be outside the image. It reports false for a point
// that no ray meets.
func (v View) Pixel(point geom.Vec, w, h int) (x, y float64, ok bool) {
	a, b, ok := lenses[v.Projection].image(v, v.toCamera(point.Sub(v.Position)))
	half := float64(h) / 2
	return float64(w)/2 + float64(a*half), half - float64(b*half), ok
}

// Distance returns how far the camera is from what it looks at.
func (v View) Distance() float64 { return v.Position.Dist(v.LookAt) }

// toCamera returns the right, up and forward components of a vector.
func (v View) toCamera(d geom.Vec) geom.Vec {
	return geom.V(d.Dot(v.Right), d.Dot(v.Up), d.Dot(v.Forward))
}

func (v View) toWorld(d geom.Vec) geom.Vec {
	return v.Right.Scale(d.X).Add(v.Up.Scale(d.Y)).Add(v.Forward.Scale(d.Z))
}
