package output

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestRateFractionFindsTheFraction(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		frames, seconds := rapid.IntRange(11, 1000).Draw(t, "frames"), rapid.IntRange(1, 1001).Draw(t, "seconds")
		if f, s := rateFraction(float64(frames) / float64(seconds)); f*seconds != frames*s {
			t.Fatalf("got %d/%d", f, s)
		}
	})
}

func TestRateFractionIsCloseToAnyRate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		fps := rapid.Float64Range(minFPS, maxFPS).Draw(t, "fps")
		f, s := rateFraction(fps)
		if min(f, s) < 1 || max(f, s) > maxRateTerm || math.Abs(float64(f)/float64(s)/fps-1) > 1e-5 {
			t.Fatalf("got %d/%d", f, s)
		}
	})
}
