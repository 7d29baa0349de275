//go:build ffmpegpipe

package output

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"syscall"
)

const (
	// logBytes is how much is kept of what a program complains of, and quotedLines how much of that an error shows.
	logBytes    = 1 << 16
	quotedLines = 4
)

// complaints are the start of what a program writes to standard error: the cause comes first, and then what follows
// from it.
type complaints struct{ text []byte }

func (c *complaints) Write(data []byte) (int, error) {
	c.text = append(c.text, data[:min(len(data), logBytes-len(c.text))]...)
	return len(data), nil
}

// logSources match what FFmpeg puts before a message, such as "[mp4 @ 0x55d0c8]".
var logSources = regexp.MustCompile(`^(\[[^]]* @ 0x[0-9a-f]+\] *)+`)

func (c *complaints) lines() (lines []string) {
	for line := range strings.Lines(string(c.text)) {
		if line = strings.TrimSpace(logSources.ReplaceAllString(line, "")); line != "" && !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return lines
}

// explain adds the complaints to an error, or to the system's error if one of them ends in that.
func (c *complaints) explain(err error) error {
	lines := c.lines()
	if len(lines) == 0 {
		return err
	}
	for _, line := range slices.Backward(lines) {
		words := line[strings.LastIndex(line, ":")+1:]
		for errno := syscall.Errno(1); errno <= maxErrno; errno++ {
			// FFmpeg's "Invalid argument" stands for any refusal.
			if errno != syscall.EINVAL && strings.EqualFold(words, " "+errno.Error()) {
				err = systemError{words[1:], errno}
			}
		}
	}
	return fmt.Errorf("%w (FFmpeg: %s)", err, strings.Join(lines[:min(len(lines), quotedLines)], "; "))
}
