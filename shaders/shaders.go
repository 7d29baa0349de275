// Package shaders holds the kernels. They are written in the subset of GLSL that is also C++, so that one source
// serves Vulkan, as the SPIR-V kept here, and the CPU. Lengths are ångström.
package shaders

import (
	"embed"
	"fmt"
)

//go:generate go test -run TestSPIRV -update

// The sources are embedded so that Go's build cache sees them change, and compiles the CPU device again.
//
//go:embed *.glsl *.comp spirv
var files embed.FS

// Kernel names a kernel, together with its features.
type Kernel uint32

// The kernels.
const (
	// Trace adds passes to pixels.
	Trace Kernel = iota
	// Populate lays the molecules of tiles on a membrane cell.
	Populate
)

// The features of Trace, in the order of their constant_id in trace.comp. A driver leaves out the code of the others,
// which spares registers and most of its time to compile.
const (
	// WithCells is for membranes and fills.
	WithCells Kernel = firstFeature << iota
	// WithLinks is for sticks and triangles.
	WithLinks
	// WithOutlines is for a look that has a line.
	WithOutlines
	// WithVolumes is for clouds and isosurfaces.
	WithVolumes

	firstFeature = 1 << 8
)

var names = [...]string{Trace: "trace", Populate: "populate"}

// Bare returns the kernel without features.
func (k Kernel) Bare() Kernel { return k % firstFeature }

// Features says which features the kernel has, in their order.
func (k Kernel) Features() (has []bool) {
	for feature := WithCells; feature <= WithVolumes; feature <<= 1 {
		has = append(has, k&feature != 0)
	}
	return has
}

// String returns the name of the kernel's source file, without its extension.
func (k Kernel) String() string { return names[k.Bare()] }

// SPIRV returns the compiled kernel.
func (k Kernel) SPIRV() ([]byte, error) {
	code, err := files.ReadFile("spirv/" + k.String() + ".spv")
	if err != nil {
		return nil, fmt.Errorf("kernel %v: %w", k, err)
	}
	return code, nil
}
