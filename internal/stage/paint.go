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

// The most that an atom, and a chain of a molecule in one colour, are lighter or darker than their colour.
const atomShade, chainShade = 0.07, 0.2

// painted is a set of atoms with the paint of each.
type painted struct {
	atoms  []molecule.Atom
	paints []kernel.Paint
}

func paint(atoms []molecule.Atom) painted {
	plain := !slices.ContainsFunc(atoms, func(a molecule.Atom) bool { return a.Color != atoms[0].Color })
	// Colours are blurred chain by chain, so that chains keep their borders.
	density, colors := blur{}, map[uint16]blur{}
	for _, a := range atoms {
		density.add(a.At(), geom.Vec{})
		if !plain {
			if colors[a.Chain] == nil {
				colors[a.Chain] = blur{}
			}
			colors[a.Chain].add(a.At(), linear(a.Color))
		}
	}
	paints := make([]kernel.Paint, len(atoms))
	for i, a := range atoms {
		shade, blurred := 1.0, linear(a.Color)
		if plain {
			// Steps of the golden angle set neighbouring chains well apart, and leave the first as it is.
			shade += chainShade * math.Sin(2.39996*float64(a.Chain))
		} else {
			blurred = colors[a.Chain].mean(a.At())
		}
		own := shade * (1 + atomShade*(2*noise.Key(i).Float()-1))
		paints[i] = kernel.Paint{
			Color:   uint32(a.Color.R) | uint32(a.Color.G)<<8 | uint32(a.Color.B)<<16,
			Blurred: encode(blurred.Scale(shade)) | uint32(math.Round(128+(own-1)/kernel.ShadeStep))<<24,
			Outward: kernel.Narrow(density.downhill(a.At())),
		}
	}
	return painted{atoms, paints}
}

func linear(c srgb.Color) geom.Vec { return kernel.Vec3(c.Linear()).Wide() }

func encode(color geom.Vec) uint32 {
	channel := func(light float64) uint32 { return uint32(math.Round(255 * srgb.Encode(light))) }
	return channel(color.X) | channel(color.Y)<<8 | channel(color.Z)<<16
}
