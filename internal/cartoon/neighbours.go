package cartoon

import (
	"iter"
	"math"

	"github.com/nmrender/nmrender/internal/geom"
)

// fullCell is several times the residues that fit in a cell. Ignoring more keeps the time linear in a file whose
// residues lie on top of each other.
const fullCell = 32

// neighbours finds the sites within a fixed reach of a point.
type neighbours struct {
	reach float64
	cells map[[3]int][]neighbour
}

type neighbour struct {
	position geom.Vec
	site     int
}

func newNeighbours(reach float64) neighbours { return neighbours{reach, map[[3]int][]neighbour{}} }

func (n neighbours) cell(p geom.Vec) [3]int {
	return [3]int{int(math.Floor(p.X / n.reach)), int(math.Floor(p.Y / n.reach)), int(math.Floor(p.Z / n.reach))}
}

func (n neighbours) add(p geom.Vec, site int) {
	if cell := n.cell(p); len(n.cells[cell]) < fullCell {
		n.cells[cell] = append(n.cells[cell], neighbour{p, site})
	}
}

func (n neighbours) near(p geom.Vec) iter.Seq[int] {
	return func(yield func(int) bool) {
		middle := n.cell(p)
		for i := range 27 {
			for _, other := range n.cells[[3]int{middle[0] + i%3 - 1, middle[1] + i/3%3 - 1, middle[2] + i/9 - 1}] {
				if other.position.Dist(p) <= n.reach && !yield(other.site) {
					return
				}
			}
		}
	}
}
