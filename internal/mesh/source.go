package mesh

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/nmrender/nmrender/internal/geom"
)

// source is the unread part of a file.
type source struct {
	path string
	rest []byte
	// line is the number of the last line read, or 0 in binary data.
	line int
}

func (s *source) errorf(format string, args ...any) error {
	if s.line == 0 {
		return fmt.Errorf("%s: %s", s.path, fmt.Sprintf(format, args...))
	}
	return fmt.Errorf("%s:%d: %s", s.path, s.line, fmt.Sprintf(format, args...))
}

// words returns the words of the next line that has any, and nil at the end.
func (s *source) words() []string {
	for len(s.rest) > 0 {
		var line []byte
		line, s.rest, _ = bytes.Cut(s.rest, []byte("\n"))
		s.line++
		if words := strings.Fields(string(line)); len(words) > 0 {
			return words
		}
	}
	return nil
}

// point reads the first three words as coordinates.
func (s *source) point(words []string) (geom.Vec, error) {
	var p [3]float64
	if len(words) < len(p) {
		return geom.Vec{}, s.errorf("a vertex needs three coordinates, and this has %d", len(words))
	}
	for i := range p {
		var err error
		if p[i], err = strconv.ParseFloat(words[i], 64); err != nil || !finite(p[i]) {
			return geom.Vec{}, s.errorf("the coordinate %.40q is not a finite number", words[i])
		}
	}
	return geom.V(p[0], p[1], p[2]), nil
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
