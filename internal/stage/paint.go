package stage

import (
	"math"
	"slices"

	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/kernel"
	"github.com/nmrender/nmrender/internal/molecule"
	"github.com/nmrender/nmrender/internal/noise"
	"github.com/nmrender/nmrender/internal/srgb"
)

const (
	// blurCell is the size, in Å, of the detail that a distant molecule loses.
	blurCell = 5
	// The most that an atom, and a chain of a molecule in one colour, are lighter or darker than their colour.
	atomShade, chainShade = 0.07, 0.16
)

// painted is a set of atoms with the paint of each.
type painted struct {
	atoms  []molecule.Atom
	paints []kernel.Paint
}

func paint(atoms []molecule.Atom) painted {
	plain := !slices.ContainsFunc(atoms, func(a molecule.Atom) bool { return a.Color != atoms[0].Color })
	var field colorField
	if !plain {
		field = fieldOf(atoms)
	}
	paints := make([]kernel.Paint, len(atoms))
	for i, a := range atoms {
		shade, blurred := 1.0, linear(a.Color)
		if plain {
			// Steps of the golden angle set neighbouring chains well apart, and leave the first as it is.
			shade += chainShade * math.Sin(2.39996*float64(a.Chain))
		} else {
			blurred = field.at(a)
		}
		own := shade * (1 + atomShade*(2*noise.Key(i).Float()-1))
		paints[i] = kernel.Paint{
			Color:   uint32(a.Color.R) | uint32(a.Color.G)<<8 | uint32(a.Color.B)<<16,
			Blurred: encode(blurred.Scale(shade)) | uint32(math.Round(128+(own-1)/kernel.ShadeStep))<<24,
		}
	}
	return painted{atoms, paints}
}

// colorField holds the mean colour at the nodes of a grid, for each chain apart, so that chains keep their borders.
type colorField map[colorNode]colorSum

type colorNode struct {
	x, y, z int32
	chain   uint16
}

type colorSum struct {
	color  geom.Vec
	weight float64
}

func fieldOf(atoms []molecule.Atom) colorField {
	field := colorField{}
	for _, a := range atoms {
		color := linear(a.Color)
		nodesOf(a, func(node colorNode, weight float64) {
			sum := field[node]
			field[node] = colorSum{sum.color.Add(color.Scale(weight)), sum.weight + weight}
		})
	}
	return field
}

func (f colorField) at(a molecule.Atom) geom.Vec {
	var total colorSum
	nodesOf(a, func(node colorNode, weight float64) {
		sum := f[node]
		total = colorSum{total.color.Add(sum.color.Scale(weight)), total.weight + float64(weight*sum.weight)}
	})
	return total.color.Scale(1 / total.weight)
}

// nodesOf visits the eight nodes round an atom, with their trilinear weights.
func nodesOf(a molecule.Atom, visit func(colorNode, float64)) {
	p := a.At().Scale(1.0 / blurCell)
	low := geom.V(math.Floor(p.X), math.Floor(p.Y), math.Floor(p.Z))
	cell := geom.Box{Min: low, Max: low.Add(geom.Splat(1))}
	for i := range 8 {
		node, across := cell.Corner(i), cell.Corner(7-i).Sub(p)
		visit(colorNode{int32(node.X), int32(node.Y), int32(node.Z), a.Chain}, math.Abs(across.X*across.Y*across.Z))
	}
}

func linear(c srgb.Color) geom.Vec { return kernel.Vec3(c.Linear()).Wide() }

func encode(color geom.Vec) uint32 {
	channel := func(light float64) uint32 { return uint32(math.Round(255 * srgb.Encode(light))) }
	return channel(color.X) | channel(color.Y)<<8 | channel(color.Z)<<16
}
