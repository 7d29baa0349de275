package vulkan

import (
	"testing"
	"time"
)

// leastGroups is the least maxComputeWorkGroupCount that Vulkan allows.
const leastGroups = 65535

func TestPaceSettlesOnTheDispatchTime(t *testing.T) {
	p := newPace("discrete", leastGroups)
	for _, each := range []time.Duration{500 * time.Nanosecond, 4 * time.Microsecond, 250 * time.Nanosecond} {
		for range 6 {
			before := p.size
			if p.learn(p.size, time.Duration(p.size)*each); p.size > 2*before || p.size%groupSize != 0 {
				t.Fatalf("the size went from %d to %d", before, p.size)
			}
		}
		if took := time.Duration(p.size) * each; took > dispatchTime || took < dispatchTime*9/10 {
			t.Errorf("at %v an invocation, a dispatch takes %v", each, took)
		}
	}
}

func TestPaceKeepsWithinItsBounds(t *testing.T) {
	const maxGroups = 1000
	p := newPace("discrete", maxGroups)
	for range 30 {
		p.learn(p.size, 0)
	}
	if p.learn(1, time.Millisecond); p.size != maxGroups*groupSize {
		t.Errorf("quick dispatches have %d invocations", p.size)
	}
	if p.learn(p.size, time.Minute); p.size != p.least {
		t.Errorf("slow dispatches have %d invocations", p.size)
	}
}
