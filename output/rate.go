package output

import (
	"fmt"
	"math"
)

// Beyond these frame rates the 32-bit tick counts of a container overflow.
const (
	minFPS = 0.01
	maxFPS = 1000.0
	// maxRateTerm is the largest numerator or denominator of a rate; 240000/1001 fits.
	maxRateTerm = 250_000
)

func checkRate(s Settings) error {
	fps := s.FPS
	if s.Rate != [2]int{} {
		fps = float64(s.Rate[0]) / float64(s.Rate[1])
	}
	if fps >= minFPS && fps <= maxFPS {
		return nil
	}
	return fmt.Errorf("a film needs from %g to %g frames a second, not %g", minFPS, maxFPS, fps)
}

// frameRate returns Rate, or else FPS as a fraction.
func frameRate(s Settings) (frames, seconds int) {
	frames, seconds = s.Rate[0], s.Rate[1]
	switch {
	case s.Rate == [2]int{}:
		return rateFraction(s.FPS)
	case min(frames, seconds) < 1 || max(frames, seconds) > maxRateTerm:
		return rateFraction(float64(frames) / float64(seconds))
	}
	return frames, seconds
}

// rateFraction returns the last convergent of the rate's continued fraction whose terms fit a container.
func rateFraction(fps float64) (frames, seconds int) {
	frames, seconds = 1, 0
	earlierFrames, earlierSeconds := 0, 1
	for rest := fps; rest <= maxRateTerm; {
		term, part := math.Modf(rest)
		f, s := int(term)*frames+earlierFrames, int(term)*seconds+earlierSeconds
		if max(f, s) > maxRateTerm {
			break
		}
		earlierFrames, earlierSeconds, frames, seconds = frames, seconds, f, s
		rest = 1 / part
	}
	return frames, seconds
}
