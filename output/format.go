// Package output turns pictures of linear light into files: stills and films. The extension of a path picks the
// format, and a file appears under its name only when it is whole. Sizes are pixels and rates are frames a second.
package output

import (
	"fmt"
	"image"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Settings describe what a file is to hold. Stills have only a size and a layout.
type Settings struct {
	Width, Height int
	Layout        Layout
	FPS           float64
	// CRF is H.264's constant rate factor, from 0 (lossless, which few players show) to 51.
	CRF int
}

// A format has either still or film.
type format struct {
	extensions []string
	// check finds the settings that the format can't hold; it may be nil.
	check func(Settings) error
	// still embeds the XMP packet, unless that is nil.
	still func(w stillFile, img *image.NRGBA, xmp []byte) error
	// film begins to write over a file that exists.
	film func(file string, s Settings) (encoder, error)
	// tag puts a layout into a finished film.
	tag func(*os.File, Layout) error
}

var formats = []format{
	{extensions: []string{".png"}, still: writePNG},
	{extensions: []string{".jpg", ".jpeg"}, check: checkJPEG, still: writeJPEG},
	{extensions: []string{".tif", ".tiff"}, check: checkTIFF, still: writeTIFF},
	{extensions: []string{".mp4"}, check: checkH264, film: h264In("mp4"), tag: tagQuickTime},
	{extensions: []string{".mov"}, check: checkH264, film: h264In("mov"), tag: tagQuickTime},
}

// unbuilt holds the extensions that users may well expect, so that they are not told of a spelling mistake.
var unbuilt = []string{".exr", ".mkv", ".pdf", ".svg", ".webm"}

// IsFilm reports whether path names one file of many frames.
func IsFilm(path string) bool {
	f, err := formatOf(path)
	return err == nil && f.film != nil
}

func formatOf(path string) (format, error) {
	extension := strings.ToLower(filepath.Ext(path))
	var built []string
	for _, f := range formats {
		if slices.Contains(f.extensions, extension) {
			return f, nil
		}
		built = append(built, f.extensions[0])
	}
	choice := strings.Join(built, ", ")
	switch {
	case extension == "":
		return format{}, fmt.Errorf("it has no extension to pick the format; use one of %s", choice)
	case slices.Contains(unbuilt, extension):
		return format{}, fmt.Errorf("the format %q is not built yet; use one of %s", extension, choice)
	default:
		return format{}, fmt.Errorf("unknown format %q; use one of %s", extension, choice)
	}
}

// formatFor returns the format of path, if that can hold what the settings describe.
func formatFor(path string, s Settings) (format, error) {
	f, err := formatOf(path)
	switch {
	case err != nil:
		return f, err
	case s.Width < 1 || s.Height < 1:
		return f, fmt.Errorf("the size %d x %d has no pixels", s.Width, s.Height)
	case f.check != nil:
		return f, f.check(s)
	}
	return f, nil
}

// failure names the file in an error, and passes nil through.
func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("can't write %s: %w", path, err)
}
