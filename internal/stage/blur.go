package stage

import (
	"math"

	"github.com/nmrender/nmrender/internal/geom"
)

// blurCell is the size, in Å, of the detail that a distant molecule loses.
const blurCell = 5

// blur is a molecule as it looks from afar: atoms and their colours, spread over the nodes of a sparse grid.
type blur map[[3]int32]blurSum

type blurSum struct {
	color  geom.Vec
	weight float64
}

func (s blurSum) plus(other blurSum, share float64) blurSum {
	return blurSum{s.color.Add(other.color.Scale(share)), s.weight + float64(other.weight*share)}
}

func (b blur) add(p, color geom.Vec) {
	splat(p, func(node [3]int32, share float64, _ geom.Vec) { b[node] = b[node].plus(blurSum{color, 1}, share) })
}

// mean returns the colour round a point that was added.
func (b blur) mean(p geom.Vec) geom.Vec {
	var sum blurSum
	splat(p, func(node [3]int32, share float64, _ geom.Vec) { sum = sum.plus(b[node], share) })
	return sum.color.Scale(1 / sum.weight)
}

// downhill returns the way out of the molecule, from a point that was added: of length 1 on its surface, and shorter
// where the point is buried.
func (b blur) downhill(p geom.Vec) geom.Vec {
	const surfaceSlope = 0.4 // the share of the density that is lost in one cell, at the least, on a surface
	var slope geom.Vec
	var density float64
	splat(p, func(node [3]int32, share float64, gradient geom.Vec) {
		weight := b[node].weight
		slope, density = slope.Add(gradient.Scale(weight)), density+float64(share*weight)
	})
	return slope.Scale(-1 / max(slope.Len(), surfaceSlope*density))
}

// splat visits the 27 nodes round a point, with the weight of a quadratic B-spline and its gradient.
func splat(p geom.Vec, visit func(node [3]int32, share float64, gradient geom.Vec)) {
	var first [3]int32
	var value, slope [3][3]float64
	for axis := range 3 {
		x := p.Axis(axis) / blurCell
		first[axis] = int32(math.Round(x)) - 1
		d := x - math.Round(x)
		value[axis] = [3]float64{(0.5 - d) * (0.5 - d) / 2, 0.75 - float64(d*d), (0.5 + d) * (0.5 + d) / 2}
		slope[axis] = [3]float64{d - 0.5, -2 * d, d + 0.5}
	}
	for n := range 27 {
		i, j, k := n%3, n/3%3, n/9
		x, y, z := value[0][i], value[1][j], value[2][k]
		gradient := geom.V(slope[0][i]*y*z, x*slope[1][j]*z, x*y*slope[2][k])
		visit([3]int32{first[0] + int32(i), first[1] + int32(j), first[2] + int32(k)}, x*y*z, gradient)
	}
}
