package structure

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/nmrender/nmrender/internal/cause"
)

// longestLine, in bytes, is far beyond what either format allows.
const longestLine = 1 << 22

// lines reads text that has any of the three kinds of line end.
type lines struct {
	place
	scanner *bufio.Scanner
	text    string
	// unended is set on a last line that has no line end.
	unended bool
	// again makes next stay on the current line once.
	again bool
	err   error
}

func newLines(r io.Reader, path string) *lines {
	l := &lines{place: place{path: path}, scanner: bufio.NewScanner(r)}
	l.scanner.Buffer(make([]byte, 1<<16), longestLine)
	l.scanner.Split(l.split)
	return l
}

func (l *lines) next() bool {
	if l.again {
		l.again = false
		return true
	}
	if l.err != nil {
		return false
	}
	more := l.scanner.Scan()
	if more {
		l.line++
		l.text = l.scanner.Text()
	}
	if l.line == 1 {
		l.text = strings.TrimPrefix(l.text, "\ufeff")
	}
	if err := l.scanner.Err(); err != nil {
		l.err = l.errorf("%w", explained(err))
	} else if strings.Contains(l.text, "\x00") {
		l.err = l.errorf("binary data, where PDB or mmCIF text (ASCII or UTF-8, gzipped or not) should be")
	}
	return more && l.err == nil
}

func (l *lines) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end < 0 && atEOF && len(data) > 0:
		l.unended = true
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end+1 == len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

func explained(err error) error {
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the file is truncated: its compressed data ends early")
	case errors.Is(err, bufio.ErrTooLong):
		return fmt.Errorf("a line of more than %d bytes: this is neither PDB nor mmCIF", longestLine)
	}
	return fmt.Errorf("the file can't be read: %w", cause.WithoutPath(err))
}
