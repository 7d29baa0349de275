package vulkan

import (
	"slices"

	"github.com/nmrender/nmrender/internal/device"
	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/kernel"
)

// padding, in ångström, keeps every hit inside its atom's box: it covers rounding, and CAP_SAG of probe.glsl.
const padding = 0.02

// box is VkAabbPositionsKHR.
type box struct{ low, high kernel.Vec3 }

func boxesOf(atoms []kernel.Atom) []box {
	boxes := make([]box, len(atoms))
	for i, atom := range atoms {
		b := geom.Around(atom.Position.Wide(), float64(atom.Radius)+padding)
		boxes[i] = box{kernel.Narrow(b.Min), kernel.Narrow(b.Max)}
	}
	return boxes
}

func cornersOf(facets []kernel.Facet) [][3]uint32 {
	corners := make([][3]uint32, len(facets))
	for i, facet := range facets {
		corners[i] = [3]uint32{facet.A, facet.B, facet.C}
	}
	return corners
}

// record is VkAccelerationStructureInstanceKHR.
type record struct {
	rows [3][4]float32
	// The low bits hold the index that queries report, and the rest a mask of the rays that see it.
	indexAndMask uint32
	_            uint32
	shape        kernel.Handle
}

const (
	indexBits = 24
	allRays   = 0xff << indexBits
	// curveBits for each of three axes fit beside an index in 64 bits.
	curveBits = (64 - indexBits) / 3
)

// recordsOf orders members along a Morton curve, since the software driver builds its tree in the order given.
func recordsOf(members []device.Member) []record {
	bounds := geom.Empty
	for _, member := range members {
		bounds = bounds.With(member.Pose.Position.Wide())
	}
	size := bounds.Size()
	scale := (1<<curveBits - 1) / max(size.X, size.Y, size.Z, 1)
	keys := make([]uint64, len(members))
	for i, member := range members {
		keys[i] = morton(member.Pose.Position.Wide().Sub(bounds.Min).Scale(scale))<<indexBits | uint64(i)
	}
	slices.Sort(keys)
	records := make([]record, len(members))
	for i, key := range keys {
		index := uint32(key % (1 << indexBits))
		member := members[index]
		records[i] = record{rows: rowsOf(member.Pose.Wide()), indexAndMask: index | allRays, shape: member.Shape.Handle()}
	}
	return records
}

func morton(p geom.Vec) (code uint64) {
	x, y, z := uint64(p.X), uint64(p.Y), uint64(p.Z)
	for bit := range curveBits {
		code |= (x>>bit&1 | y>>bit&1<<1 | z>>bit&1<<2) << (3 * bit)
	}
	return code
}

func rowsOf(pose geom.Pose) (rows [3][4]float32) {
	q := pose.Rotation
	columns := [4]geom.Vec{q.Rotate(geom.V(1, 0, 0)), q.Rotate(geom.V(0, 1, 0)), q.Rotate(geom.V(0, 0, 1)), pose.Position}
	for column, v := range columns {
		for row, value := range kernel.Narrow(v) {
			rows[row][column] = value
		}
	}
	return rows
}
