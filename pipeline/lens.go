package pipeline

import (
	"math"

	"github.com/nmrender/nmrender/camera"
	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/kernel"
	"github.com/nmrender/nmrender/internal/stage"
	"github.com/nmrender/nmrender/internal/warp"
)

// lenses finish a view whose lens has its size and the camera's own axes. A line here, a case in shaders/lens.glsl and
// a file in package camera make a projection.
var lenses = map[camera.Projection]func(*stage.View, camera.View){
	camera.Perspective:  perspective,
	camera.Orthographic: orthographic,
	camera.Equirect:     equirect,
	camera.Cylinder:     cylinder,
	camera.Cubemap:      cubemap,
	camera.Dome:         dome,
	camera.Wall:         wall,
}

// setLens makes the lens of an eye: -1 for the left, 1 for the right, 0 for the only one.
func setLens(view *stage.View, v camera.View, width, height int, eye float64) {
	view.Origin = v.Position
	view.Lens = kernel.Lens{
		Forward: kernel.Narrow(v.Forward), Right: kernel.Narrow(v.Right), Up: kernel.Narrow(v.Up), Pole: kernel.Narrow(v.Up),
		Width: uint32(width), Height: uint32(height),
		Shift: float32(eye * v.Separation / 2), Aperture: float32(v.Aperture), Focus: float32(v.Focus),
	}
	lenses[v.Projection](view, v)
}

func aspectOf(l *kernel.Lens) float64 { return float64(l.Width) / float64(l.Height) }

// flatten stretches a lens's axes to the edges of an image of some height, and returns the size of a pixel.
func flatten(l *kernel.Lens, v camera.View, height float64) float32 {
	l.Up, l.Right = kernel.Narrow(v.Up.Scale(height/2)), kernel.Narrow(v.Right.Scale(height/2*aspectOf(l)))
	return float32(height / float64(l.Height))
}

func perspective(view *stage.View, v camera.View) {
	l := &view.Lens
	l.Projection, l.Spread = kernel.Perspective, flatten(l, v, v.Height/v.Distance())
}

func orthographic(view *stage.View, v camera.View) {
	l := &view.Lens
	l.Projection, l.Footprint = kernel.Orthographic, flatten(l, v, v.Height)
	view.Origin, l.Eye = v.LookAt, kernel.Narrow(v.Position.Sub(v.LookAt))
}

func equirect(view *stage.View, _ camera.View) {
	l := &view.Lens
	l.Projection, l.Angles, l.Spread = kernel.Equirect, kernel.Vec2{math.Pi, math.Pi / 2}, math.Pi/float32(l.Height)
}

func cylinder(view *stage.View, v camera.View) {
	l, half := &view.Lens, geom.Radians(v.FOV)/2
	l.Projection, l.Angles = kernel.Cylinder, kernel.Vec2{float32(half), float32(half / aspectOf(l))}
	l.Spread = float32(2 * half / float64(l.Width))
}

func cubemap(view *stage.View, _ camera.View) {
	// Two faces, of 90° each, span the height.
	view.Lens.Projection, view.Lens.Spread = kernel.Cubemap, math.Pi/float32(view.Lens.Height)
}

func dome(view *stage.View, v camera.View) {
	l, aperture := &view.Lens, geom.Radians(v.FOV)
	zenith, front := v.DomeAxes()
	l.Forward, l.Pole, l.Up = kernel.Narrow(zenith), kernel.Narrow(zenith), kernel.Narrow(front.Scale(-1))
	l.Projection, l.Angles, l.Spread = kernel.Dome, kernel.Vec2{float32(aperture / 2)}, float32(aperture/float64(l.Height))
	if v.Warp == nil {
		return
	}
	mesh := warp.Of(v.Warp, aspectOf(l))
	l.Spread *= float32(mesh.Stretch() / math.Sqrt(aspectOf(l)))
	for _, t := range mesh {
		origin := t.At(0, 0)
		view.Panels = append(view.Panels, kernel.Panel{
			Origin: kernel.Narrow(origin), PerA: kernel.Narrow(t.At(1, 0).Sub(origin)), PerB: kernel.Narrow(t.At(0, 1).Sub(origin)),
		})
	}
}

// wall scales the panels so that, on average, their planes lie at the focus distance.
func wall(view *stage.View, v camera.View) {
	toWorld := func(p geom.Vec) geom.Vec { return v.Right.Scale(p.X).Add(v.Up.Scale(p.Y)).Sub(v.Forward.Scale(p.Z)) }
	var distance, pitch float64
	for _, p := range v.Wall.Panels {
		right, up := p.LowerRight.Sub(p.LowerLeft), p.UpperLeft.Sub(p.LowerLeft)
		distance += math.Abs(right.Cross(up).Unit().Dot(p.LowerLeft)) / float64(len(v.Wall.Panels))
		pitch += up.Len() / float64(p.Height) / float64(len(v.Wall.Panels))
	}
	width, height := float64(v.Wall.Width), float64(v.Wall.Height)
	view.Lens.Projection, view.Lens.Spread = kernel.Wall, float32(pitch/distance*height/float64(view.Lens.Height))
	for _, p := range v.Wall.Panels {
		low := geom.V(2*float64(p.X)/width-1, 1-2*float64(p.Y+p.Height)/height, 0)
		high := geom.V(2*float64(p.X+p.Width)/width-1, 1-2*float64(p.Y)/height, 0)
		right, up := toWorld(p.LowerRight.Sub(p.LowerLeft)), toWorld(p.UpperLeft.Sub(p.LowerLeft))
		perA, perB := right.Scale(1/distance/(high.X-low.X)), up.Scale(1/distance/(high.Y-low.Y))
		view.Panels = append(view.Panels, kernel.Panel{
			Low: kernel.Vec2{float32(low.X), float32(low.Y)}, High: kernel.Vec2{float32(high.X), float32(high.Y)},
			Origin: kernel.Narrow(toWorld(p.LowerLeft).Scale(1 / distance).Sub(perA.Scale(low.X)).Sub(perB.Scale(low.Y))),
			PerA:   kernel.Narrow(perA), PerB: kernel.Narrow(perB), Baseline: kernel.Narrow(baselineOf(right, up, v)),
		})
	}
}

// baselineOf is level and along the panel, however that is mounted. A floor or a ceiling is seen facing ahead.
func baselineOf(right, up geom.Vec, v camera.View) geom.Vec {
	const leastSlope = 0.25
	if level := v.Up.Cross(right.Cross(up).Unit()); level.Len() > leastSlope {
		return level.Unit()
	}
	return v.Right
}
