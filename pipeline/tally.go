package pipeline

import "github.com/nmrender/nmrender/internal/stage"

// Tally returns what the frames of the scene that is loaded have taken so far.
func (r *Renderer) Tally() stage.Tally {
	if r.stage == nil {
		return stage.Tally{}
	}
	return r.stage.Tally()
}
