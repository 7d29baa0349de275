package output

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A container is a kind of film file.
type container struct {
	// muxer is FFmpeg's name for it.
	extension, muxer string
	// codecs begins with the one that serves when none is named.
	codecs []*codec
	sound  *soundCodec
	// softwareTag is the name under which the muxer takes what made the file.
	softwareTag string
	// matroska is false for the QuickTime family.
	matroska bool
}

var (
	mp4  = container{".mp4", "mp4", []*codec{&h264, &hevc, &vp9}, &aac, "encoding_tool", false}
	mov  = container{".mov", "mov", []*codec{&h264, &hevc, &prores422, &prores4444}, &aac, "encoder", false}
	mkv  = container{".mkv", "matroska", []*codec{&h264, &hevc, &ffv1, &vp9}, &flac, "encoder", true}
	webm = container{".webm", "webm", []*codec{&vp9}, &opus, "encoder", true}

	containers = []*container{&mp4, &mov, &mkv, &webm}
)

// format returns the container's line in the table of formats.
func (c *container) format() format {
	f := format{extensions: []string{c.extension}, check: c.check, film: c.begin}
	if !c.matroska {
		f.tag = tagQuickTime
	}
	return f
}

func (c *container) codecFor(s Settings) (*codec, error) {
	if s.Codec == "" {
		return c.codecs[0], nil
	}
	video, err := codecNamed(s.Codec)
	if err != nil || slices.Contains(c.codecs, video) {
		return video, err
	}
	var suitable []string
	for _, other := range containers {
		if slices.Contains(other.codecs, video) {
			suitable = append(suitable, other.extension)
		}
	}
	return nil, fmt.Errorf("the codec %q does not suit %s, which holds %s; it goes in %s",
		s.Codec, c.extension, codecNames(c.codecs), strings.Join(suitable, " or "))
}

func (c *container) soundFor(video *codec) *soundCodec {
	if video.sound != nil {
		return video.sound
	}
	return c.sound
}

func (c *container) check(s Settings) error {
	video, err := c.codecFor(s)
	switch {
	case err != nil:
		return err
	case !slices.Contains([]int{0, byteBits, tenBits, deepBits}, s.BitDepth):
		return fmt.Errorf("a film needs a bit_depth of %d, %d or %d, not %d", byteBits, tenBits, deepBits, s.BitDepth)
	case s.Alpha && video == &vp9 && !c.matroska:
		// Its alpha is a second stream, for which only Matroska has a place.
		return fmt.Errorf("VP9 has no alpha in %s; use .webm or .mkv", c.extension)
	}
	if err := video.check(s); err != nil {
		return err
	}
	if err := checkRate(s); err != nil || s.Audio == "" {
		return err
	}
	return c.soundFor(video).check(s)
}

// options put the index at the front, so that a film plays while it downloads.
func (c *container) options() []option {
	if c.matroska {
		return []option{{"cues_to_front", "1"}, exactMuxing}
	}
	return []option{{"movflags", "+faststart+write_colr"}, exactMuxing}
}

var matroskaStereoModes = [...]string{OverUnder: "top_bottom", SideBySide: "left_right"}

// originTags say what made a film, and how.
func originTags(softwareTag string, s Settings) []option {
	var tags []option
	for _, tag := range []option{{softwareTag, s.Software}, {"comment", s.Description}} {
		// FFmpeg ends a text at a zero, and MOV counts its bytes in 16 bits.
		text, _, _ := strings.Cut(tag.value[:min(len(tag.value), math.MaxInt16)], "\x00")
		if text = strings.ToValidUTF8(text, ""); text != "" {
			tags = append(tags, option{tag.name, text})
		}
	}
	return tags
}
