package vulkan

import "time"

const (
	// groupSize is local_size_x of vulkan.glsl.
	groupSize = 64
	// dispatchTime is far below the two seconds or more that drivers wait before they reset a card.
	dispatchTime = 50 * time.Millisecond
)

// pace sizes the dispatches of one kernel, in invocations, by how long the last one took.
type pace struct {
	size int
	// Fewer than least leave cores idle and take no less time. Empty sky says nothing of the crowd next to it, so
	// most must be bearable even at the greatest cost.
	least, most int
}

func newPace(kind string, maxGroups int) pace {
	least, most := 1<<13, 1<<18
	if kind == software {
		least, most = 1<<10, 1<<14
	}
	return pace{size: least, least: least, most: min(most, maxGroups*groupSize)}
}

func (p *pace) learn(invocations int, took time.Duration) {
	// The short rest of a run takes mostly the fixed time of a submission.
	if invocations < p.size && took < dispatchTime {
		return
	}
	fitting := min(float64(invocations)*float64(dispatchTime)/float64(max(took, 1)), float64(2*p.size))
	p.size = min(max(int(fitting)/groupSize*groupSize, p.least), p.most)
}
