package shotlist

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/nmrender/nmrender/internal/cause"
	"github.com/nmrender/nmrender/internal/geom"
)

const (
	maxRowMistakes = 10   // in one file
	unitTolerance  = 0.02 // in a quaternion's length; two decimals are within it
)

// instanceColumns are the molecule, then the three numbers of a position, then the four of a rotation.
var instanceColumns = []string{"molecule", "x", "y", "z", "qx", "qy", "qz", "qw"}

const (
	columnMolecule = 0
	columnX        = 1
	columnQX       = 4
)

// instanceFile reads a CSV of placements.
type instanceFile struct {
	r        *reader
	sheet    *sheet
	fallback *Molecule // for rows that name none
	fields   []int     // where each of instanceColumns stands, or -1
	width    int       // fields up to the last named one
	mistakes int
	missing  map[string]bool // undefined molecules that have been reported
}

// readInstances returns the rows of the file that a key names, or nil where it has mistakes.
func (r *reader) readInstances(t *table, key, path string, fallback *Molecule) []Instance {
	rows, err := r.readInstanceFile(path, fallback)
	if err != nil {
		t.fail(key, fmt.Errorf("names %s, which cannot be read: %w", path, cause.WithoutPath(err)))
	}
	return rows
}

func (r *reader) readInstanceFile(path string, fallback *Molecule) (rows []Instance, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	r.list.digests[path], err = Digesting(file, func(text io.Reader) (err error) {
		rows, err = r.readRows(path, text, info.Size(), fallback)
		return err
	})
	return rows, err
}

func (r *reader) readRows(path string, text io.Reader, size int64, fallback *Molecule) ([]Instance, error) {
	s, err := openSheet(path, text, size)
	if err != nil {
		return nil, err
	}
	r.files = append(r.files, path)
	f := instanceFile{r: r, sheet: s, fallback: fallback, missing: map[string]bool{}}
	rows := make([]Instance, 0, s.expectedRows)
	for f.mistakes < maxRowMistakes {
		record, err := s.next()
		if syntax, ok := errors.AsType[*csv.ParseError](err); ok {
			r.report(Site{File: path, Line: syntax.Line, Column: syntax.Column}, "", "%w", syntax.Err)
			return nil, nil
		}
		switch {
		case errors.Is(err, io.EOF) && f.mistakes > 0:
			return nil, nil
		case errors.Is(err, io.EOF) && len(rows) == 0:
			return nil, errors.New("it has no placements")
		case errors.Is(err, io.EOF):
			return rows, nil
		case err != nil:
			return nil, err
		case f.fields != nil:
			rows = append(rows, f.row(record))
		case !f.header(record):
			return nil, nil
		}
	}
	return nil, nil
}

func (f *instanceFile) fail(field int, hint, format string, args ...any) {
	f.mistakes++
	f.r.report(f.sheet.site(field), hint, format, args...)
}

func (f *instanceFile) header(record []string) bool {
	hint := "the first line must be the header " + strings.Join(instanceColumns, ",")
	names := make([]string, len(record))
	for i, name := range record {
		names[i] = strings.ToLower(name)
	}
	f.fields = make([]int, len(instanceColumns))
	for i, name := range instanceColumns {
		f.fields[i] = slices.Index(names, name)
	}
	if f.width = slices.Max(f.fields) + 1; f.width == 0 {
		f.fail(0, hint, "the header is missing")
		return false
	}
	for i, name := range names {
		// Data frames write their index as a first column without a name.
		if name == "" && (i == 0 || i >= f.width) {
			continue
		}
		if !slices.Contains(instanceColumns, name) {
			f.fail(i, suggest(name, instanceColumns), "unknown column %q", record[i])
		} else if slices.Index(names, name) != i {
			f.fail(i, "", "column %q comes twice", record[i])
		}
	}
	if f.mistakes > 0 {
		return false
	}
	rotated := slices.Max(f.fields[columnQX:]) >= 0
	for i, name := range instanceColumns {
		optional := i == columnMolecule && f.fallback != nil || i >= columnQX && !rotated
		if f.fields[i] < 0 && !optional {
			f.fail(0, hint, "column %q is missing", name)
		}
	}
	return f.mistakes == 0
}

func (f *instanceFile) row(record []string) Instance {
	if len(record) < f.width || slices.ContainsFunc(record[f.width:], isFilled) {
		f.fail(0, "", "the row has %d fields, but the header has %d", len(record), f.width)
		return Instance{}
	}
	before := f.mistakes
	v := [...]float64{columnQX + 3: 1}
	for column := columnX; column < len(v) && f.mistakes == before; column++ {
		if field := f.fields[column]; field >= 0 {
			v[column] = f.number(record[field], column)
		}
	}
	q := geom.Quat{X: v[columnQX], Y: v[columnQX+1], Z: v[columnQX+2], W: v[columnQX+3]}
	if f.mistakes == before && math.Abs(q.Len()-1) > unitTolerance {
		f.fail(f.fields[columnQX], "no rotation is 0,0,0,1", "the quaternion has length %.3g, but a rotation has length 1", q.Len())
	}
	return Instance{f.molecule(record), geom.Pose{Rotation: q.Unit(), Position: geom.V(v[columnX], v[columnX+1], v[columnX+2])}}
}

func (f *instanceFile) number(text string, column int) float64 {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		value, err = strconv.ParseFloat(lookAlikes.Replace(text), 64)
	}
	if err != nil || !(math.Abs(value) <= maxLength) {
		hint := ""
		if strings.Contains(text, ",") {
			hint = "write a decimal point, and no separator between thousands"
		}
		f.fail(f.fields[column], hint, "%s must be a number from %g to %g, not %q", instanceColumns[column], -maxLength, maxLength, excerpt(text, 0))
	}
	return value
}

func (f *instanceFile) molecule(record []string) *Molecule {
	field := f.fields[columnMolecule]
	if field < 0 || record[field] == "" {
		if f.fallback == nil {
			f.fail(field, "", "the row names no molecule")
		}
		return f.fallback
	}
	name := record[field]
	if m := f.r.molecules[name]; m != nil || f.missing[name] {
		return m
	}
	if !utf8.ValidString(name) {
		f.fail(field, "save the file as UTF-8", "the name %q is not UTF-8", name)
		return nil
	}
	m, err := f.r.moleculeNamed(name, f.sheet.site(field))
	if advice, ok := errors.AsType[*advised](err); ok {
		f.missing[name] = true
		f.fail(field, advice.hint, "%w", err)
	}
	return m
}
