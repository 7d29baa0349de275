package output

import "syscall"

// FFmpeg encodes films in one of two ways: through its libraries (linked*.go), or with the build tag ffmpegpipe as a
// program of its own (piped*.go). Each supplies container.begin, soundCodec.checkSource and checkEncoder.

// An option is a setting of one of FFmpeg's encoders or muxers.
type option struct{ name, value string }

// These keep dates, random identifiers and FFmpeg's version out of a film.
var (
	exactCoding = option{"flags", "+global_header+bitexact"}
	exactMuxing = option{"fflags", "+bitexact"}
)

// maxErrno is the last of Linux's error numbers.
const maxErrno = 133

// A systemError is a failure of the system, such as a full disk, in FFmpeg's words.
type systemError struct {
	words string
	errno syscall.Errno
}

func (e systemError) Error() string { return e.words }
func (e systemError) Unwrap() error { return e.errno }

// fileURL keeps FFmpeg from taking what stands before a colon for a protocol, or a dash for an option.
func fileURL(path string) string { return "file:" + path }
