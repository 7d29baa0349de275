//go:build !embree4

package embree

// #cgo LDFLAGS: -lembree3
import "C"
