package scene

import (
	"math"

	"github.com/nmrender/nmrender/internal/geom"
)

// anglesOf undoes geom.Euler, with the smallest angles that do.
func anglesOf(q geom.Quat) geom.Vec {
	const degrees = 180 / math.Pi
	x, y, z := q.Rotate(geom.V(1, 0, 0)), q.Rotate(geom.V(0, 1, 0)), q.Rotate(geom.V(0, 0, 1))
	level := math.Hypot(x.X, x.Y)
	if level < 1e-9 { // X and Z turn about the same axis
		return geom.V(math.Atan2(-z.Y, y.Y), math.Atan2(-x.Z, level), 0).Scale(degrees)
	}
	near := geom.V(math.Atan2(y.Z, z.Z), math.Atan2(-x.Z, level), math.Atan2(x.Y, x.X))
	far := geom.V(math.Atan2(-y.Z, -z.Z), math.Atan2(-x.Z, -level), math.Atan2(-x.Y, -x.X))
	if far.Len() < near.Len() {
		near = far
	}
	return near.Scale(degrees)
}
