//go:build !ffmpegpipe

package main

// // Using cgo here has unlinked.c compiled.
// #cgo LDFLAGS: -Wl,--as-needed
import "C"
