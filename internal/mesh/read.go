package mesh

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"
)

// largestFile is the most bytes that a mesh may have once unzipped.
const largestFile = 1 << 30

// formats holds the reader for each extension.
var formats = map[string]func(*source) (*soup, error){
	".obj": readOBJ,
	".ply": readPLY,
	".stl": readSTL,
}

// Parse reads an OBJ, PLY or STL file, gzipped or not, of the format that its path says. Scale is the length of the
// file's unit in Å.
func Parse(file io.Reader, path string, scale float64) (*Mesh, error) {
	read, known := formats[filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))]
	if !known {
		return nil, fmt.Errorf("%s: not a mesh: the name must end in .obj, .ply or .stl, with or without .gz", path)
	}
	if !(scale > 0) || math.IsInf(scale, 0) {
		return nil, fmt.Errorf("%s: the scale must be a positive number, not %g", path, scale)
	}
	data, err := contents(file, path)
	if err != nil {
		return nil, err
	}
	s, err := read(&source{path: path, rest: bytes.TrimPrefix(data, []byte("\ufeff"))})
	if err != nil {
		return nil, err
	}
	for i, v := range s.vertices {
		s.vertices[i] = v.Scale(scale)
	}
	m, err := New(s.vertices, s.triangles)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

func contents(file io.Reader, path string) ([]byte, error) {
	buffered := bufio.NewReader(file)
	var in io.Reader = buffered
	if magic, _ := buffered.Peek(3); string(magic) == "\x1f\x8b\x08" {
		var err error
		if in, err = gzip.NewReader(buffered); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	data, err := io.ReadAll(io.LimitReader(in, largestFile+1))
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, fmt.Errorf("%s: the gzipped file is cut short", path)
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, err)
	case len(data) > largestFile:
		return nil, fmt.Errorf("%s: the mesh is larger than 1 GiB", path)
	}
	return data, nil
}
