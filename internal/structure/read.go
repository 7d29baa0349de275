package structure

import (
	"bufio"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nmrender/nmrender/internal/cause"
)

const binaryCIF = ".bcif"

// extension ignores letter case and a final .gz.
func extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

// IsFile reports whether the name is that of a structure file. BinaryCIF counts, so that Read can refuse it by name.
func IsFile(path string) bool {
	return slices.Contains([]string{".pdb", ".ent", ".cif", ".mmcif", binaryCIF}, extension(path))
}

// Read reads a PDB or mmCIF file, gzipped or not. Its errors are of type *Error.
func Read(path string) (*Structure, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, &Error{Path: path, Err: cause.WithoutPath(err)}
	}
	defer f.Close()
	return Parse(f, path)
}

// Parse is Read for a stream. The content decides the format; the path is for messages.
func Parse(r io.Reader, path string) (*Structure, error) {
	file := place{path: path}
	if extension(path) == binaryCIF {
		return nil, file.errorf("BinaryCIF is not built yet; use the entry's mmCIF (.cif) or PDB file")
	}
	buffered := bufio.NewReader(r)
	r = buffered
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, file.errorf("%w", explained(err))
		}
		r = unzipped
	}

	text := newLines(r, path)
	read := readPDB
	if startsAsCIF(text) {
		read = readCIF
	}
	s, err := read(text)
	// A broken stream is the cause of whatever the parser made of its last bytes.
	if text.err != nil {
		return nil, text.err
	}
	if err != nil {
		return nil, err
	}
	s.Path = path
	s.Models = slices.DeleteFunc(s.Models, func(m Model) bool { return len(m.Residues) == 0 })
	if len(s.Models) == 0 {
		return nil, text.errorf("the file ends with no atoms: it is truncated, or is neither PDB nor mmCIF with coordinates")
	}
	return s, nil
}

// startsAsCIF looks at the first line that is not a comment, and leaves it to be read again.
func startsAsCIF(text *lines) bool {
	for text.next() {
		line := strings.ToLower(strings.TrimSpace(text.text))
		if line != "" && line[0] != '#' {
			text.again = true
			return line[0] == '_' || strings.HasPrefix(line, "data_") || strings.HasPrefix(line, "loop_")
		}
	}
	return false
}
