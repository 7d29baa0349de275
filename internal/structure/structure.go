// Package structure reads PDB and mmCIF files: their models, residues, atoms and biological assemblies. Lengths are
// ångström and masses dalton. Of an atom's alternate locations only the first is kept.
package structure

import (
	"fmt"

	"github.com/nmrender/nmrender/internal/geom"
)

// Structure is what one file holds.
type Structure struct {
	Path string
	// Models has at least one model, and each has at least one atom.
	Models     []Model
	Assemblies []Assembly
}

// Model is one set of coordinates.
type Model struct {
	Number   int
	Residues []Residue
}

// Atom is one atom, in the file's coordinates.
type Atom struct {
	Position geom.Vec
	Name     string
	BFactor  float32
	Element  Element
}

// Error is a fault in a file. Line is 0 where the fault is in no one line.
type Error struct {
	Path string
	Line int
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.Path, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.Path, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// place is a line of a file.
type place struct {
	path string
	line int
}

func (p place) errorf(format string, args ...any) error {
	return &Error{p.path, p.line, fmt.Errorf(format, args...)}
}
