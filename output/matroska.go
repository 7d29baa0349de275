package output

import (
	"github.com/asticode/go-astiav"

	"github.com/nmrender/nmrender/internal/libav"
)

var matroskaStereoModes = [...]string{OverUnder: "top_bottom", SideBySide: "left_right"}

// tagMatroska has the muxer put the layout into the header of an MKV or WebM.
func tagMatroska(video *astiav.Stream, l Layout) error {
	if l.Sphere {
		if err := libav.MarkSphere(video); err != nil {
			return err
		}
	}
	if l.Eyes == Mono {
		return nil
	}
	return libav.TagStream(video, "stereo_mode", matroskaStereoModes[l.Eyes])
}
