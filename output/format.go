// Package output turns pictures of linear light into files: stills and films. The extension of a path picks the
// format, and a file appears under its name only when it is whole. Sizes are pixels and rates are frames a second.
package output

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A format has either still or film.
type format struct {
	extensions []string
	// check finds the settings that the format can't hold; it may be nil.
	check func(Settings) error
	// still begins an image.
	still func(w stillFile, s Settings) (bandWriter, error)
	// film begins to write over a file that exists.
	film func(file string, s Settings) (encoder, error)
	// tag puts a layout into a finished film; it is nil where film has done that.
	tag func(*os.File, Layout) error
}

var formats = []format{
	{extensions: []string{".png"}, check: checkPNG, still: inOrder(newPNG)},
	{extensions: []string{".jpg", ".jpeg"}, check: checkJPEG, still: inOrder(newJPEG)},
	{extensions: []string{".tif", ".tiff"}, check: checkTIFF, still: newTIFF},
	{extensions: []string{".exr"}, check: checkEXR, still: newEXR},
	{extensions: []string{".svg"}, check: checkSVG, still: inOrder(newSVG)},
	{extensions: []string{".pdf"}, check: checkPDF, still: inOrder(newPDF)},
	mp4.format(), mov.format(), mkv.format(), webm.format(),
}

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
	if extension == "" {
		return format{}, fmt.Errorf("it has no extension to pick the format; use one of %s", choice)
	}
	return format{}, fmt.Errorf("unknown format %q; use one of %s", extension, choice)
}

// formatFor returns the format of path, if that can hold what the settings describe.
func formatFor(path string, s Settings) (format, error) {
	f, err := formatOf(path)
	switch {
	case err != nil:
		return f, err
	case s.Width < 1 || s.Height < 1:
		return f, fmt.Errorf("the size %d x %d has no pixels", s.Width, s.Height)
	}
	if err := s.check(); err != nil || f.check == nil {
		return f, err
	}
	return f, f.check(s)
}

// failure names the file in an error, and passes nil through.
func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("can't write %s: %w", path, err)
}
