package shotlist

import (
	"errors"
	"fmt"
	"math"

	"github.com/nmrender/nmrender/internal/srgb"
)

const (
	defaultFPS         = 30
	minFPS, maxFPS     = 0.01, 1000
	maxSeconds         = 1e6
	maxFrames          = 1_000_000
	defaultCRF, maxCRF = 18, 51
)

func (r *reader) readShots(shots []*node, defaults *node) {
	if defaults != nil {
		// Read alone, so that its mistakes are found even where no shot inherits them.
		r.readSettings(r.table("shot", "[defaults]", defaults.inherit()), "")
	}
	names, files := map[string]*Shot{}, outputClaims{owners: map[string]*Shot{}}
	for i, n := range shots {
		s := r.readShot(describe("shot", i, n), n, defaults)
		r.list.Shots = append(r.list.Shots, s)
		if first := names[s.Name]; first != nil && s.Name != "" {
			r.report(s.ownSite("name"), "", "the name %q is taken by the shot at %s", s.Name, first.Site)
			continue
		}
		names[s.Name] = s
		for _, output := range s.Files() {
			if first := files.claim(output, s); first != nil {
				r.report(s.ownSite("output"), "", "output %q of shot %q is also written by shot %q", output, s.Name, first.Name)
			}
		}
	}
}

// ownSite returns the site of a key, unless the shot only inherits it.
func (s *Shot) ownSite(key string) Site {
	if n := s.Site.table.get(key); n != nil && !n.inherited {
		return n.site
	}
	return s.Site
}

func (r *reader) readShot(where string, n, defaults *node) *Shot {
	t := r.table("shot", where, overlay("shot", defaults, n))
	s := r.readSettings(t, Perspective)
	s.settleScreen(t)
	t.need("name")
	if t.has("duration") && s.Duration == 0 && !t.faulty["duration"] && defaults.get("duration") == nil {
		t.fail("duration", advise(errors.New("must be above 0"), "leave it out for a still"))
	}
	if s.Style != StyleShaded {
		s.unlight(t)
	}
	if !t.faulty["duration"] && !t.faulty["key"] && !t.faulty["fps"] {
		s.checkTiming(t)
		s.settleOutputs(t)
	}
	return s
}

// readSettings reads the keys of a shot, each for itself. The projection serves where the camera names none.
func (r *reader) readSettings(t *table, projection Projection) *Shot {
	camera := r.readCamera(t, projection)
	size := read(t, "size", imageSize).Or(camera.format().size)
	s := &Shot{
		Site:        t.site(),
		Name:        read(t, "name", shotName).Value,
		Outputs:     read(t, "output", listOf(outputPath)).Value,
		Width:       size[0],
		Height:      size[1],
		Style:       read(t, "style", choice([]Style{StyleShaded, StyleAO, StyleFlat}, "illustrative")).Or(StyleShaded),
		AODistance:  read(t, "ao_distance", extent),
		Light:       read(t, "light", direction),
		Shadows:     read(t, "shadows", truth).Or(true),
		Fog:         read(t, "fog", fog).Value,
		Detail:      read(t, "detail", choice([]Detail{DetailAuto, DetailAtoms})).Or(DetailAuto),
		Cuts:        r.readCuts(t).Value,
		ClearRadius: read(t, "clear_radius", reach),
		FPS:         read(t, "fps", number(minFPS, maxFPS)).Or(defaultFPS),
		Spin:        read(t, "spin", angle).Value,
		Encoding:    Encoding{CRF: read(t, "crf", whole(0, maxCRF)).Or(defaultCRF)},
		Camera:      camera,
		MotionBlur:  read(t, "motion_blur", number(0, fullCircle)).Value,
		Slate:       read(t, "slate", truth).Value,
		written: sampling{
			samples:      read(t, "samples", whole(1, maxSamples)),
			pixelSamples: read(t, "pixel_samples", whole(1, maxSamples)),
			denoise:      read(t, "denoise", truth),
		},
	}
	s.setQuality(read(t, "quality", choice(qualities)).Or(Normal))
	s.Keys = r.readKeys(t, camera)
	if last := len(s.Keys) - 1; last >= 0 {
		s.Duration = s.Keys[last].Time + s.Keys[last].Hold
	}
	s.Duration = read(t, "duration", seconds).Or(s.Duration)
	if !s.IsFilm() && camera.Projection != Dome {
		s.Background = srgb.Hex(0xffffff)
	}
	s.Background = read(t, "background", background).Or(s.Background)
	read(t, "codec", choice([]string{"h264"}, "hevc", "prores", "prores4444", "ffv1", "vp9"))
	t.fixed("bit_depth", "8")
	t.fixed("outline", "false")
	t.fixed("scale_bar", "false")
	t.fixed("legend", "false")
	t.unbuilt("print_width", "dpi", "labels", "title", "steps", "audio")
	t.close()
	return s
}

// unlight turns off what only the shaded style has.
func (s *Shot) unlight(t *table) {
	reason := fmt.Sprintf("with style %q", s.Style)
	t.idle(reason, "light")
	for _, key := range []string{"shadows", "fog"} {
		if n := t.node.get(key); n != nil && (n.truth || n.number > 0) {
			t.idle(reason, key)
		}
	}
	s.Light.Given, s.Shadows, s.Fog = false, false, Given(0.0)
}

func (s *Shot) checkTiming(t *table) {
	if !s.IsFilm() {
		t.idle(`without a "duration"`, "fps")
		if s.Spin != 0 {
			t.misplaced(`without a "duration"`, "spin")
		}
		if s.MotionBlur != 0 {
			t.idle(`without a "duration"`, "motion_blur")
		}
		s.Spin, s.MotionBlur = 0, 0
		return
	}
	if frames := math.Round(s.Duration * s.FPS); frames < 1 || frames > maxFrames {
		t.r.report(s.ownSite("duration"), "", "%s lasts %g s at %g fps, which is %.0f frames; a film has from 1 to %d",
			t.where, s.Duration, s.FPS, frames, maxFrames)
	}
}

func imageSize(n *node) ([2]int, error) {
	sides, err := tuple("[width, height]", whole(-math.MaxInt32, math.MaxInt32))(n)
	if err != nil {
		return [2]int{}, err
	}
	return [2]int(sides), checkSize(sides[0], sides[1])
}

// fog takes a strength, false for none, or true for the automatic one.
func fog(n *node) (Optional[float64], error) {
	if n.is(kindBool) {
		return Optional[float64]{Given: !n.truth}, nil
	}
	strength, err := number(0, 1)(n)
	if err != nil {
		err = mustBe("true, false or a strength from 0 to 1", n)
	}
	return Given(strength), err
}

func background(n *node) (srgb.Color, error) {
	if n.text == "transparent" {
		return srgb.Color{}, advise(fmt.Errorf("is %s, which is not built yet", n), "use a colour")
	}
	return color()(n)
}
