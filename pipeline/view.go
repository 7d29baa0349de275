package pipeline

import (
	"github.com/nmrender/nmrender/camera"
	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/kernel"
	"github.com/nmrender/nmrender/internal/scene"
	"github.com/nmrender/nmrender/internal/shotlist"
	"github.com/nmrender/nmrender/internal/srgb"
	"github.com/nmrender/nmrender/internal/stage"
)

// The default look. Lengths in heights are shares of what the image's height spans, so they follow the view.
const (
	ambientLight = 0.64
	keyLight     = 1.0
	// Occlusion reaches reachHeights at the depth of a hit, and leastReach Å more.
	reachHeights = 0.14
	leastReach   = 8
	// Fog begins fogLead heights before the focus, and has half its strength fogHeights further on.
	fogLead     = 0.15
	fogHeights  = 1.5
	fogStrength = 0.55
)

// defaultLight is right, up and towards the viewer.
var defaultLight = geom.V(-0.55, 0.6, 0.58).Unit()

func viewOf(s *scene.Scene, shot *shotlist.Shot, v camera.View) stage.View {
	view := stage.View{
		Reach: shot.AODistance.Or(0), Cuts: v.Cuts, Clearing: clearingOf(s, v),
		Samples: shot.Samples, CameraRays: shot.PixelSamples, Exact: shot.Detail == shotlist.DetailAtoms,
		Seed: uint32(s.Seed.Of("rays")),
	}
	view.Origin, view.Lens = lensOf(v, shot.Width, shot.Height)
	view.Look = lookOf(shot, v, view.Lens)
	return view
}

func lensOf(v camera.View, width, height int) (origin geom.Vec, lens kernel.Lens) {
	lens = kernel.Lens{Forward: kernel.Narrow(v.Forward), Width: uint32(width), Height: uint32(height)}
	span := v.Height
	if v.Projection == camera.Orthographic {
		origin, lens.Projection, lens.Footprint = v.LookAt, kernel.Orthographic, float32(span/float64(height))
	} else {
		span /= v.Distance()
		origin, lens.Projection, lens.Spread = v.Position, kernel.Perspective, float32(span/float64(height))
	}
	lens.Eye = kernel.Narrow(v.Position.Sub(origin))
	lens.Up, lens.Right = kernel.Narrow(v.Up.Scale(span/2)), kernel.Narrow(v.Right.Scale(span/2*float64(width)/float64(height)))
	return origin, lens
}

func lookOf(shot *shotlist.Shot, v camera.View, lens kernel.Lens) kernel.Look {
	heights := reachHeights * float32(lens.Height)
	look := kernel.Look{Ambient: 1, Reach: leastReach + heights*lens.Footprint, ReachSlope: heights * lens.Spread}
	if reach := shot.AODistance.Or(0); reach > 0 {
		look.Reach, look.ReachSlope = float32(reach), 0
	}
	// The plain styles show what they measure, so they have fog only on request.
	fog := 0.0
	switch shot.Style {
	case shotlist.StyleAO:
		look.Style = kernel.StyleOcclusion
	case shotlist.StyleFlat:
		look.Style = kernel.StyleFlat
	case shotlist.StyleShaded:
		light := shot.Light.Or(defaultLight)
		look.Light = kernel.Narrow(v.Right.Scale(light.X).Add(v.Up.Scale(light.Y)).Sub(v.Forward.Scale(light.Z)))
		look.Style, look.Ambient, look.Key, fog = kernel.StyleShaded, ambientLight, keyLight, fogStrength
		if shot.Shadows {
			look.ShadowReach = stage.ShadowReach
		}
	}
	focus := v.Distance()
	if v.Projection == camera.Orthographic {
		focus = 0
	}
	look.Fog, look.FogStart, look.FogDepth = float32(shot.Fog.Or(fog)), float32(focus-fogLead*v.Height), float32(fogHeights*v.Height)
	look.Brightness = brightness(shot.Background)
	return look
}

// brightness returns the luma of a colour, by the weights of BT.709.
func brightness(c srgb.Color) float32 {
	return (0.2126*float32(c.R) + 0.7152*float32(c.G) + 0.0722*float32(c.B)) / 255
}
