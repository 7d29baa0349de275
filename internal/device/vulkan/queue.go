package vulkan

// #include "shim.h"
import "C"

import (
	"errors"
	"time"

	vk "github.com/vulkan-go/vulkan"
)

const (
	// seats is how many submissions may be on their way, counting the batch that is being gathered.
	seats = 8

	// A submission is meant to take some 50 ms. A software driver compiles within its first, on cores that may be busy.
	cardPatience, softwarePatience = 2 * time.Minute, 30 * time.Minute
	waitStep                       = time.Second
)

// A seat is what one submission has to itself until it ends. They are taken in turn.
type seat struct {
	commands vk.CommandBuffer
	fence    vk.Fence
	// staging is where its share of the outgoing chunk starts.
	staging int64
}

// A flight is a submission that the card has been given. Its took and err are set once ended is closed.
type flight struct {
	ended chan struct{}
	// took leaves out the time in which the card was at work on earlier flights.
	took    time.Duration
	err     error
	retired []func()
}

// A recording adds commands to the end of a submission.
type recording func(vk.CommandBuffer)

// seat returns that of the batch.
func (g *gpu) seat() *seat { return &g.seats[g.submitted%seats] }

// flush submits the batch and then last, if not nil. It waits only if no seat is free for the next batch. It returns
// nil if it has submitted nothing, for lack of work or because the card is broken.
func (g *gpu) flush(last recording) (f *flight) {
	if g.broken == nil && (g.batch.staged > 0 || g.batch.hasBuilds() || last != nil) {
		if g.broken = g.submit(last); g.broken == nil {
			f = g.follow()
		}
	}
	retired := g.batch.retired
	g.batch = newBatch(g.batch.number + 1)
	if len(g.flights) == 0 {
		freeAll(retired)
	} else {
		newest := g.flights[len(g.flights)-1]
		newest.retired = append(newest.retired, retired...)
	}
	g.land(seats - 1)
	return f
}

// drain is flush, but it waits until the card is idle.
func (g *gpu) drain(last recording) error {
	g.flush(last)
	g.land(0)
	return g.broken
}

// perform is flush, but it waits for the end of last. Others may have the mutex meanwhile.
func (g *gpu) perform(last recording) (took time.Duration, err error) {
	f := g.flush(last)
	if f == nil {
		return 0, g.broken
	}
	g.mutex.Unlock()
	<-f.ended
	g.mutex.Lock()
	g.land(seats)
	return f.took, g.broken
}

func (g *gpu) submit(last recording) error {
	s := g.seat()
	if err := check(vk.ResetFences(g.device, 1, []vk.Fence{s.fence}), "record commands"); err != nil {
		return err
	}
	begin := vk.CommandBufferBeginInfo{
		SType: vk.StructureTypeCommandBufferBeginInfo,
		Flags: vk.CommandBufferUsageFlags(vk.CommandBufferUsageOneTimeSubmitBit),
	}
	defer begin.Free()
	if err := check(vk.BeginCommandBuffer(s.commands, &begin), "record commands"); err != nil {
		return err
	}
	g.record(s.commands, last)
	if err := check(vk.EndCommandBuffer(s.commands), "record commands"); err != nil {
		return err
	}
	submitted := C.submit(g.driver, as[C.VkQueue](g.queue), as[C.VkCommandBuffer](s.commands), as[C.VkFence](s.fence))
	return check(submitted, "submit commands")
}

// follow watches for the end of what has just been submitted. The barriers make flights end in their order.
func (g *gpu) follow() *flight {
	f, fence, patience := &flight{ended: make(chan struct{})}, g.seat().fence, g.patience
	var before *flight
	if len(g.flights) > 0 {
		before = g.flights[len(g.flights)-1]
	}
	g.flights, g.submitted = append(g.flights, f), g.submitted+1
	go func() {
		defer close(f.ended)
		if before != nil {
			if <-before.ended; before.err != nil {
				f.err = before.err
				return
			}
		}
		start := time.Now()
		f.err = g.wait(fence, patience)
		f.took = time.Since(start)
	}()
	return f
}

// wait counts short waits rather than reading the clock, so that a job that was suspended for an hour is not taken
// for a hung one.
func (g *gpu) wait(fence vk.Fence, patience time.Duration) error {
	for range patience / waitStep {
		if result := vk.WaitForFences(g.device, 1, []vk.Fence{fence}, vk.True, uint64(waitStep)); result != vk.Timeout {
			return check(result, "finish commands")
		}
	}
	return errHung
}

// land frees what the flights that have ended held. It waits until at most so many are left.
func (g *gpu) land(left int) {
	for len(g.flights) > 0 {
		f := g.flights[0]
		if len(g.flights) > left {
			<-f.ended
		}
		select {
		case <-f.ended:
		default:
			return
		}
		if g.broken == nil || errors.Is(f.err, errHung) {
			g.broken = f.err
		}
		g.flights = g.flights[1:]
		freeAll(f.retired)
	}
}

func freeAll(retired []func()) {
	for _, free := range retired {
		free()
	}
}

// hung reports whether the card may still be at work. What it uses can't be destroyed then, and is left to the end of
// the process.
func (g *gpu) hung() bool { return errors.Is(g.broken, errHung) }
