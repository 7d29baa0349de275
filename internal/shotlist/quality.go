package shotlist

import (
	"fmt"
	"strconv"
	"strings"
)

// Quality is a preset for samples, pixel samples and denoising.
type Quality string

// The presets.
const (
	Draft  Quality = "draft"
	Normal Quality = "normal"
	Final  Quality = "final"
)

const (
	maxSamples    = 1 << 16
	maxSidePixels = 1 << 16
	// maxFramePixels bounds the pictures that are in memory whole, as a still's never is.
	maxFramePixels = 1 << 28
)

var qualities = []Quality{Draft, Normal, Final}

var presets = map[Quality]struct {
	samples, pixelSamples int
	denoise               bool
}{
	Draft:  {4, 1, true},
	Normal: {32, 4, true},
	Final:  {256, 16, false},
}

// sampling is what a list says itself, and so outlasts a change of preset.
type sampling struct {
	samples, pixelSamples Optional[int]
	denoise               Optional[bool]
}

func (s *Shot) setQuality(q Quality) {
	preset := presets[q]
	s.Quality = q
	s.Samples = s.written.samples.Or(max(preset.samples, s.written.pixelSamples.Value))
	s.PixelSamples = s.written.pixelSamples.Or(min(preset.pixelSamples, s.Samples))
	// Whoever counts samples, or asks for raw values, wants them unfiltered.
	s.Denoise = s.written.denoise.Or(preset.denoise && !s.written.samples.Given && !s.Style.Raw())
}

// Override applies the flags --quality and --size (as "1920x1080") to every shot. An empty one changes nothing.
func (l *List) Override(quality, size string) error {
	if quality != "" {
		if _, ok := presets[Quality(quality)]; !ok {
			return fmt.Errorf("--quality is %q: use %s", quality, alternatives(qualities))
		}
		for _, s := range l.Shots {
			s.setQuality(Quality(quality))
		}
	}
	if size == "" {
		return nil
	}
	w, h, _ := strings.Cut(strings.ToLower(size), "x")
	width, widthErr := strconv.Atoi(w)
	height, heightErr := strconv.Atoi(h)
	if widthErr != nil || heightErr != nil {
		return fmt.Errorf("--size is %q: write it as WIDTHxHEIGHT, such as 1920x1080", size)
	}
	if err := checkSize(width, height); err != nil {
		return fmt.Errorf("--size %w", err)
	}
	return resize(l.Shots, width, height)
}

func checkSize(width, height int) error {
	if min(width, height) < 1 || max(width, height) > maxSidePixels {
		return fmt.Errorf("is %d × %d, but each side must be from 1 to %d pixels", width, height, maxSidePixels)
	}
	return nil
}
