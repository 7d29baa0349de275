package output

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"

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
func explained(doing string, err error) error {
	if err == nil {
		return nil
	}
	if message := complaint.Swap(nil); message != nil {
		return fmt.Errorf("%s: %w (FFmpeg: %s)", doing, err, *message)
	}
	return fmt.Errorf("%s: %w", doing, err)
}
