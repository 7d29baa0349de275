package output

import (
	"bytes"
	"compress/zlib"
	"io"
)

// PNG's filters, which take from each byte a guess made of the bytes to its left and above it.
const (
	filterUp    = 2
	filterPaeth = 4
)

// deflateLevel is OpenEXR's default. On smooth shading zlib's own, 6, takes several times as long and saves little.
const deflateLevel = 4

func newDeflater(w io.Writer) *zlib.Writer {
	// The only error is a level out of range.
	z, _ := zlib.NewWriterLevel(w, deflateLevel)
	return z
}

// A rowDeflater writes rows as one zlib stream, each behind the byte that names its filter. That is PNG's image data,
// and what PDF calls FlateDecode with Predictor 15.
type rowDeflater struct {
	zlib       *zlib.Writer
	pixelBytes int
	// row is for the caller to fill before each call of next.
	row             []byte
	above, filtered []byte
}

func newRowDeflater(w io.Writer, width, pixelBytes int) *rowDeflater {
	size := width * pixelBytes
	return &rowDeflater{newDeflater(w), pixelBytes, make([]byte, size), make([]byte, size), make([]byte, 1+size)}
}

func (d *rowDeflater) next() error {
	if bytes.Equal(d.row, d.above) {
		clear(d.filtered)
		d.filtered[0] = filterUp
	} else {
		d.filtered[0] = filterPaeth
		paethRow(d.filtered[1:], d.row, d.above, d.pixelBytes)
	}
	d.row, d.above = d.above, d.row
	_, err := d.zlib.Write(d.filtered)
	return err
}

func (d *rowDeflater) finish() error { return d.zlib.Close() }

// paethRow guesses the one of three neighbours that is nearest to left + up - corner (PNG, section 9.4).
func paethRow(filtered, row, above []byte, step int) {
	for i := range step {
		filtered[i] = row[i] - above[i]
	}
	distance := func(v int) int { return max(v, -v) }
	for i := step; i < len(row); i++ {
		guess, up, corner := row[i-step], above[i], above[i-step]
		if up != corner {
			across, down := int(up)-int(corner), int(guess)-int(corner)
			least := distance(across)
			if distance(down) < least {
				guess, least = up, distance(down)
			}
			if distance(across+down) < least {
				guess = corner
			}
		}
		filtered[i] = row[i] - guess
	}
}
