package molecule

import (
	"iter"
	"math"

	"github.com/nmrender/nmrender/internal/geom"
)

// grid finds the points near a point.
type grid struct {
	side  float64
	cells map[[3]int32][]geom.Vec
}

func newGrid(side float64) grid { return grid{side, map[[3]int32][]geom.Vec{}} }

func (g grid) cell(p geom.Vec) [3]int32 {
	return [3]int32{int32(math.Floor(p.X / g.side)), int32(math.Floor(p.Y / g.side)), int32(math.Floor(p.Z / g.side))}
}

func (g grid) add(p geom.Vec) {
	cell := g.cell(p)
	g.cells[cell] = append(g.cells[cell], p)
}

// within yields the points less than reach from p.
func (g grid) within(p geom.Vec, reach float64) iter.Seq[geom.Vec] {
	return func(yield func(geom.Vec) bool) {
		low, high := g.cell(p.Sub(geom.Splat(reach))), g.cell(p.Add(geom.Splat(reach)))
		for x := low[0]; x <= high[0]; x++ {
			for y := low[1]; y <= high[1]; y++ {
				for z := low[2]; z <= high[2]; z++ {
					for _, q := range g.cells[[3]int32{x, y, z}] {
						if squared(q.Sub(p)) < reach*reach && !yield(q) {
							return
						}
					}
				}
			}
		}
	}
}

func (g grid) anyWithin(p geom.Vec, reach float64) bool {
	for range g.within(p, reach) {
		return true
	}
	return false
}

func squared(v geom.Vec) float64 { return v.Dot(v) }
