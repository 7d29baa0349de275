package kernel

// Atom is a sphere.
type Atom struct {
	Position Vec3
	Radius   float32
}

// Paint says how an atom looks. Colours are sRGB bytes, red lowest.
type Paint struct {
	// Color is the atom's own colour. Its top byte is the index of the atom's part.
	Color uint32
	// Blurred is the mean colour round the atom, seen from afar. Its top byte is the atom's shade, 128 for none.
	Blurred uint32
	// Outward is the normal of the molecule as a lump. It is short for a buried atom.
	Outward Vec3
}

// ShadeStep is the share of its brightness that one step of an atom's shade adds.
const ShadeStep = 1.0 / 256

// Part is a molecule within a shape: what a cut keeps or removes whole.
type Part struct {
	Centre Vec3
	// Facing is a direction that turns with the molecule, from which its shade follows.
	Facing  Vec3
	Species uint32
	// Sheer is 1 less its opacity, and Size about its width.
	Sheer, Size float32
}

// Shape is a set of atoms that is built once and drawn many times: one molecule, or a cluster of up to 64 lipids.
type Shape struct {
	Handle    Handle
	Atoms     Array[Atom]
	Paints    Array[Paint]
	Parts     Array[Part]
	PartCount uint32
	// Radius, about the origin, holds every sphere.
	Radius     float32
	AtomRadius float32 // the largest
	// Sheer is 1 if any part is.
	Sheer uint32
}

// Instance is a shape in a block.
type Instance struct {
	Pose  Pose
	Shape uint32
	// Hidden has a bit for each part that is left out.
	Hidden uint64
}

// Block is a set of instances in a frame of its own.
type Block struct {
	Handle    Handle
	Instances Array[Instance]
}
