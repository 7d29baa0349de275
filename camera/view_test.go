package camera

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/noise"
)

func TestEveryProjectionHasItsInverse(t *testing.T) {
	for projection := range lenses {
		rapid.Check(t, func(t *rapid.T) {
			key := noise.Key(rapid.Uint64().Draw(t, "key"))
			w, h := rapid.IntRange(1, 4000).Draw(t, "width"), rapid.IntRange(100, 4000).Draw(t, "height")
			q := key.Of("turn").Rotation()
			v := View{
				Position: key.InCube().Scale(2e5), Projection: projection, FOV: 1 + 150*key.Of("fov").Float(), Height: 300,
				Right: q.Rotate(geom.V(1, 0, 0)), Up: q.Rotate(geom.V(0, 1, 0)), Forward: q.Rotate(geom.V(0, 0, -1)),
			}
			x, y := key.Of("x").Float()*float64(w), key.Of("y").Float()*float64(h)
			origin, direction := v.Ray(x, y, w, h)
			gotX, gotY, ok := v.Pixel(origin.Add(direction.Scale(500)), w, h)
			if !ok || math.Hypot(gotX-x, gotY-y) > 1e-4 {
				t.Fatalf("%s: (%g, %g) comes back as (%g, %g), %v", projection, x, y, gotX, gotY, ok)
			}
			if _, _, ok := v.Pixel(origin.Sub(direction), w, h); ok {
				t.Fatalf("%s: a point behind the camera shows", projection)
			}
		})
	}
}

func TestTopRightCorner(t *testing.T) {
	_, direction := pathOf(t, "camera = { position = [0, 0, 9], fov = 90 }", Subject{}).At(0).Ray(200, 0, 200, 100)
	expectNear(t, "the direction", direction, geom.V(2, 1, -1).Unit())
	origin, _ := pathOf(t, "camera = { position = [0, 0, 9], projection = 'orthographic', height = 10 }", Subject{}).At(0).Ray(200, 0, 200, 100)
	expectNear(t, "the origin", origin, geom.V(10, 5, 9))
}
