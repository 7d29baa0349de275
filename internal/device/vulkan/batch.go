package vulkan

// #include "shim.h"
import "C"

import (
	"errors"
	"time"

	vk "github.com/vulkan-go/vulkan"
)

const (
	// stagingSize is that of the memory for writes, and of that for reads.
	stagingSize = 16 << 20
	// A batch ends early once this much waits to be freed, which bounds its scratch memory and so its length.
	mostRetired = 32 << 20

	// A submission is meant to take some 50 ms. A software driver compiles within its first, on cores that may be busy.
	cardPatience, softwarePatience = 2 * time.Minute, 30 * time.Minute
	waitStep                       = time.Second
)

// batch is the writes and builds that wait for the next submission.
type batch struct {
	number int64
	staged int64
	copies map[*chunk][]C.VkBufferCopy
	// Top-level structures refer to bottom-level ones.
	bottoms, tops []C.Build
	retired       []func()
	retiredSize   int64
}

func newBatch(number int64) batch {
	return batch{number: number, copies: map[*chunk][]C.VkBufferCopy{}}
}

// addCopy claims the next bytes of staging for a place in a chunk.
func (b *batch) addCopy(to *chunk, offset, size int64) {
	b.copies[to] = append(b.copies[to], C.VkBufferCopy{
		srcOffset: C.VkDeviceSize(b.staged),
		dstOffset: C.VkDeviceSize(offset),
		size:      C.VkDeviceSize(size),
	})
	b.staged += roundUp(size, bufferGranule)
}

// retire puts off freeing something that the batch may use.
func (b *batch) retire(size int64, free func()) {
	b.retired = append(b.retired, free)
	b.retiredSize += size
}

func (b *batch) hasBuilds() bool { return len(b.bottoms)+len(b.tops) > 0 }

// relieve ends a batch that holds much memory. The next call that can report a failure does.
func (g *gpu) relieve() {
	if g.batch.retiredSize > mostRetired {
		_ = g.flush(nil)
	}
}

// flush runs the batch and then what last records, if not nil, and waits. The card is idle when the mutex is free.
func (g *gpu) flush(last func()) error {
	if g.broken == nil && (g.batch.staged > 0 || g.batch.hasBuilds() || last != nil) {
		g.broken = g.submit(last)
	}
	for _, free := range g.batch.retired {
		free()
	}
	g.batch = newBatch(g.batch.number + 1)
	return g.broken
}

func (g *gpu) submit(last func()) error {
	begin := vk.CommandBufferBeginInfo{
		SType: vk.StructureTypeCommandBufferBeginInfo,
		Flags: vk.CommandBufferUsageFlags(vk.CommandBufferUsageOneTimeSubmitBit),
	}
	defer begin.Free()
	if err := check(vk.BeginCommandBuffer(g.commands, &begin), "record commands"); err != nil {
		return err
	}
	g.record(last)
	if err := check(vk.EndCommandBuffer(g.commands), "record commands"); err != nil {
		return err
	}
	submitted := C.submit(g.driver, as[C.VkQueue](g.queue), as[C.VkCommandBuffer](g.commands), as[C.VkFence](g.fence))
	if err := check(submitted, "submit commands"); err != nil {
		return err
	}
	return g.wait()
}

// wait counts short waits rather than reading the clock, so that a job that was suspended for an hour is not taken
// for a hung one.
func (g *gpu) wait() error {
	fences := []vk.Fence{g.fence}
	for range g.patience / waitStep {
		result := vk.WaitForFences(g.device, 1, fences, vk.True, uint64(waitStep))
		if result == vk.Success {
			return check(vk.ResetFences(g.device, 1, fences), "finish commands")
		}
		if result != vk.Timeout {
			return check(result, "finish commands")
		}
	}
	return errHung
}

// hung reports whether the card may still be at work. What it uses can't be destroyed then, and is left to the end of
// the process.
func (g *gpu) hung() bool { return errors.Is(g.broken, errHung) }

// record ends each stage with a barrier, which also puts it before later submissions.
func (g *gpu) record(last func()) {
	commands := as[C.VkCommandBuffer](g.commands)
	if g.batch.staged > 0 {
		for to, regions := range g.batch.copies {
			g.recordCopies(g.outgoing, to, regions...)
		}
		C.recordBarrier(g.driver, commands)
	}
	for _, builds := range [][]C.Build{g.batch.bottoms, g.batch.tops} {
		if len(builds) > 0 {
			C.recordBuilds(g.driver, commands, &builds[0], C.uint32_t(len(builds)))
			C.recordBarrier(g.driver, commands)
		}
	}
	if last != nil {
		last()
		C.recordBarrier(g.driver, commands)
	}
}

func (g *gpu) recordCopies(from, to *chunk, regions ...C.VkBufferCopy) {
	C.recordCopies(g.driver, as[C.VkCommandBuffer](g.commands), as[C.VkBuffer](from.buffer), as[C.VkBuffer](to.buffer),
		&regions[0], C.uint32_t(len(regions)))
}
