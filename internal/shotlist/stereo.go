package shotlist

import (
	"path/filepath"
	"strings"
)

// ImageSize returns the size of each file that the shot writes.
func (s *Shot) ImageSize() (w, h int) { return s.Camera.Stereo.span(s.Width, s.Height) }

// span returns the size of a file, given that of one eye's image.
func (s Stereo) span(width, height int) (w, h int) {
	switch s {
	case OverUnder:
		return width, 2 * height
	case SideBySide:
		return 2 * width, height
	default:
		return width, height
	}
}

// EyeFiles returns what an output stands for: itself, or with separate eyes the left and then the right one's name.
func (s *Shot) EyeFiles(output string) []string {
	if s.Camera.Stereo != Separate {
		return []string{output}
	}
	extension := filepath.Ext(output)
	stem := strings.TrimSuffix(output, extension)
	return []string{stem + "-left" + extension, stem + "-right" + extension}
}

// Files returns the EyeFiles of all outputs. Numbered ones still have their %d.
func (s *Shot) Files() []string {
	var files []string
	for _, output := range s.Outputs {
		files = append(files, s.EyeFiles(output)...)
	}
	return files
}
