//go:build !ffmpegpipe

package output

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/asticode/go-astiav"
)

// complaint is FFmpeg's latest error message. Its error codes are vague, and its log is one for the whole process.
var complaint atomic.Pointer[string]

// captureLog keeps FFmpeg off standard error.
var captureLog = sync.OnceFunc(func() {
	astiav.SetLogLevel(astiav.LogLevelError)
	astiav.SetLogCallback(func(_ astiav.LogLevel, _, message, _ string) {
		message = strings.TrimSpace(message)
		complaint.Store(&message)
	})
})

// explained adds FFmpeg's own words to one of its errors, and passes nil through.
func explained(err error) error {
	if err == nil {
		return nil
	}
	// FFmpeg's codes are those of the system, negated, or else four letters.
	if code, ok := errors.AsType[astiav.Error](err); ok && code < 0 && -code <= maxErrno {
		err = systemError{err.Error(), syscall.Errno(-code)}
	}
	if message := complaint.Swap(nil); message != nil {
		return fmt.Errorf("%w (FFmpeg: %s)", err, *message)
	}
	return err
}

// failedAt is explained, with what was being done.
func failedAt(doing string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", doing, explained(err))
}
