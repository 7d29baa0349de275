package jobs

import (
	"fmt"
	"testing"
)

// Receipts hold these. If they change, an upgrade renders every finished still again, and every film that was cleaned.
func TestDigestsArePinned(t *testing.T) {
	sources, o := enterProject(t, threeFrames)
	r, err := prepare(t.Context(), sources, o, toEncode)
	must(t, err)
	defer r.close()
	const want = "4f3e6a03290b8a0eb05416abd59ac17e95f38006da0ceec18229b44c4289e16c"
	if got := fmt.Sprintf("%x", r.jobs[0].takes()[0].digest("f%d.png", 1)); got != want {
		t.Errorf("got %s", got)
	}
}
