//go:build embree4

package embree

// #cgo CPPFLAGS: -DEMBREE4
// #cgo LDFLAGS: -lembree4
import "C"
