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

// Kernel names a kernel.
type Kernel int

// The kernels.
const (
	// Trace adds passes to pixels.
	Trace Kernel = iota
	// Populate lays the molecules of tiles on a membrane cell.
	Populate
	// TraceVolumes is Trace for a scene with volumes.
	TraceVolumes
)

var names = [...]string{Trace: "trace", Populate: "populate", TraceVolumes: "volumes"}

// String returns the name of the kernel's source file, without its extension.
func (k Kernel) String() string { return names[k] }

// SPIRV returns the compiled kernel.
func (k Kernel) SPIRV() ([]byte, error) {
	code, err := files.ReadFile("spirv/" + k.String() + ".spv")
	if err != nil {
		return nil, fmt.Errorf("kernel %v: %w", k, err)
	}
	return code, nil
}
