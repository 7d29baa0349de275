package structure

// Secondary is a residue's secondary structure.
type Secondary uint8

// The kinds of secondary structure.
const (
	Coil Secondary = iota
	Helix
	Strand
)
