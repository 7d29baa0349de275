package output

import (
	"fmt"
	"strconv"
)

const (
	h264Encoder = "libx264"
	h264MaxCRF  = 51
	// h264MaxSide is x264's limit in pixels; h264MaxBlocks is that of level 6.2, the highest that players know.
	h264MaxSide   = 16384
	h264MaxBlocks = 139264
	h264BlockSide = 16
	// h264Threads is fixed, because x264's output depends on it.
	h264Threads = "4"
)

func checkH264(s Settings) error {
	blocks := func(pixels int) int { return (pixels + h264BlockSide - 1) / h264BlockSide }
	switch {
	case max(s.Width, s.Height) > h264MaxSide || blocks(s.Width)*blocks(s.Height) > h264MaxBlocks:
		return fmt.Errorf("the size %d x %d is too large for H.264, which holds as many pixels as 8192 x 4352, and %d "+
			"on a side; write numbered PNG frames instead", s.Width, s.Height, h264MaxSide)
	case s.Width%2 != 0 || s.Height%2 != 0:
		return fmt.Errorf("H.264 needs an even width and height, and the size %d x %d is odd; use %d x %d",
			s.Width, s.Height, s.Width+s.Width%2, s.Height+s.Height%2)
	case s.CRF < 0 || s.CRF > h264MaxCRF:
		return fmt.Errorf("H.264 needs a crf from 0 to %d, not %d", h264MaxCRF, s.CRF)
	}
	if err := checkRate(s.FPS); err != nil {
		return err
	}
	return checkEncoder(h264Encoder)
}

// h264In gives the film writer for a container of the QuickTime family.
func h264In(container string) func(string, Settings) (encoder, error) {
	return func(file string, s Settings) (encoder, error) {
		return newFFmpeg(file, s, recipe{
			encoder: h264Encoder,
			encoderOptions: []option{
				{"crf", strconv.Itoa(s.CRF)},
				{"preset", "medium"},
				{"threads", h264Threads},
				// The first keeps the bytes the same on all processors; the second halves the frames held in memory.
				{"x264-params", "cpu-independent=1:rc-lookahead=20"},
			},
			container:        container,
			containerOptions: []option{{"movflags", "+faststart+write_colr"}},
		})
	}
}
