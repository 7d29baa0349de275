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

func checkRate(fps float64) error {
	if fps >= minFPS && fps <= maxFPS {
		return nil
	}
	return fmt.Errorf("a film needs from %g to %g frames a second, not %g", minFPS, maxFPS, fps)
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
