package output

import (
	"encoding/binary"
	"fmt"
	"image"
	"slices"
)

const (
	// tiffMagic announces the high byte first. The directory's offset follows it.
	tiffMagic       = "MM\x00\x2a"
	tiffHeaderBytes = 8
	tiffStripBytes  = 256 << 10
	// tiffMaxPixels keeps offsets within 32 bits even if LZW spends 12 bits on every byte.
	tiffMaxPixels = 900_000_000
)

func checkTIFF(s Settings) error {
	if s.Width > tiffMaxPixels/s.Height {
		return fmt.Errorf("the size %d x %d is too large for TIFF, whose files end at 4 GiB; write a PNG instead",
			s.Width, s.Height)
	}
	return nil
}

// writeTIFF writes RGB strips, compressed by LZW as journals ask, and then the directory that describes them.
func writeTIFF(w stillFile, img *image.NRGBA, xmp []byte) error {
	width, height := img.Rect.Dx(), img.Rect.Dy()
	rows := min(max(tiffStripBytes/(3*width), 1), height)
	var offsets, counts []int
	var strip []byte
	z, end := new(lzw), tiffHeaderBytes
	for top := 0; top < height; top += rows {
		strip = strip[:0]
		for y := top; y < min(top+rows, height); y++ {
			strip = appendDifferences(strip, img.Pix[y*img.Stride:][:4*width])
		}
		n, err := w.WriteAt(z.compress(strip), int64(end))
		if err != nil {
			return err
		}
		offsets, counts, end = append(offsets, end), append(counts, n), end+n
	}
	end += end % 2
	if _, err := w.WriteAt(tiffDirectory(end, tiffFields(width, height, rows, offsets, counts, xmp)), int64(end)); err != nil {
		return err
	}
	_, err := w.WriteAt(append([]byte(tiffMagic), words(end)...), 0)
	return err
}

// appendDifferences drops alpha, and takes from each pixel the one to its left: TIFF's horizontal predictor.
func appendDifferences(strip, row []byte) []byte {
	var r, g, b byte
	for p := range slices.Chunk(row, 4) {
		strip = append(strip, p[0]-r, p[1]-g, p[2]-b)
		r, g, b = p[0], p[1], p[2]
	}
	return strip
}

// A tiffField holds count values of a type.
type tiffField struct {
	tag, kind uint16
	count     int
	data      []byte
}

// tiffFields lists the fields in the order of their tags, as readers require.
func tiffFields(width, height, rows int, offsets, counts []int, xmp []byte) []tiffField {
	const byteKind, shortKind, longKind, rationalKind, undefinedKind = 1, 3, 4, 5, 7
	longs := func(tag uint16, v ...int) tiffField { return tiffField{tag, longKind, len(v), words(v...)} }
	shorts := func(tag, v uint16, count int) tiffField {
		return tiffField{tag, shortKind, count, slices.Repeat(binary.BigEndian.AppendUint16(nil, v), count)}
	}
	fields := []tiffField{
		longs(256, width),                   // ImageWidth
		longs(257, height),                  // ImageLength
		shorts(258, 8, 3),                   // BitsPerSample
		shorts(259, 5, 1),                   // Compression: LZW
		shorts(262, 2, 1),                   // PhotometricInterpretation: RGB
		longs(273, offsets...),              // StripOffsets
		shorts(277, 3, 1),                   // SamplesPerPixel
		longs(278, rows),                    // RowsPerStrip
		longs(279, counts...),               // StripByteCounts
		{282, rationalKind, 1, words(1, 1)}, // XResolution
		{283, rationalKind, 1, words(1, 1)}, // YResolution
		shorts(284, 1, 1),                   // PlanarConfiguration: whole pixels
		shorts(296, 1, 1),                   // ResolutionUnit: none
		shorts(317, 2, 1),                   // Predictor: horizontal
	}
	if xmp != nil {
		fields = append(fields, tiffField{700, byteKind, len(xmp), xmp}) // XMP
	}
	return append(fields, tiffField{34675, undefinedKind, len(srgbProfile()), srgbProfile()}) // ICC profile
}

// tiffDirectory returns the last directory of a file, for an even offset, with the long values behind it.
func tiffDirectory(offset int, fields []tiffField) []byte {
	const countBytes, entryBytes, slotBytes = 2, 12, 4
	be := binary.BigEndian
	valuesAt := offset + countBytes + entryBytes*len(fields) + slotBytes
	entries := be.AppendUint16(nil, uint16(len(fields)))
	var values []byte
	for _, f := range fields {
		slot := make([]byte, slotBytes)
		if copy(slot, f.data) < len(f.data) {
			slot = words(valuesAt + len(values))
			values = slices.Concat(values, f.data, make([]byte, len(f.data)%2))
		}
		entries = slices.Concat(be.AppendUint16(be.AppendUint16(entries, f.tag), f.kind), words(f.count), slot)
	}
	return slices.Concat(entries, words(0), values)
}
