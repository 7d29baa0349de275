package vulkan

// #include "shim.h"
import "C"

import vk "github.com/vulkan-go/vulkan"

const (
	// writeSize is the staging memory for the writes of one batch, and readSize that for a read.
	writeSize, readSize = 8 << 20, 16 << 20
	// A batch ends early once this much waits to be freed, which bounds its scratch memory and so its length.
	mostRetired = 32 << 20
)

// batch is the writes and builds that wait for the next submission.
type batch struct {
	number int64
	staged int64
	copies map[*chunk][]C.VkBufferCopy
	// Top-level structures refer to bottom-level ones, once those are compacted.
	bottoms, tops []C.Build
	compactions   []C.Compaction
	retired       []func()
	retiredSize   int64
}

func newBatch(number int64) batch {
	return batch{number: number, copies: map[*chunk][]C.VkBufferCopy{}}
}

// stage copies as much as fits of some data for a place in a chunk, and returns how much that is.
func (g *gpu) stage(data []byte, to *chunk, offset int64) int {
	b, start := &g.batch, g.seat().staging
	size := copy(g.outgoing.mapped[start+b.staged:start+writeSize], data)
	b.copies[to] = append(b.copies[to], C.VkBufferCopy{
		srcOffset: C.VkDeviceSize(start + b.staged),
		dstOffset: C.VkDeviceSize(offset),
		size:      C.VkDeviceSize(size),
	})
	b.staged += roundUp(int64(size), bufferGranule)
	return size
}

// retire puts off freeing something until the batch, and all before it, have run.
func (b *batch) retire(size int64, free func()) {
	b.retired = append(b.retired, free)
	b.retiredSize += size
}

func (b *batch) hasBuilds() bool { return len(b.bottoms)+len(b.compactions)+len(b.tops) > 0 }

// relieve ends a batch that holds much memory. The next call that can report a failure does.
func (g *gpu) relieve() {
	if g.batch.retiredSize > mostRetired {
		g.flush(nil)
	}
}

// record ends each stage with a barrier, which also puts it before later submissions.
func (g *gpu) record(commands vk.CommandBuffer, last recording) {
	c := as[C.VkCommandBuffer](commands)
	build := func(builds []C.Build) {
		if len(builds) > 0 {
			C.recordBuilds(g.driver, c, &builds[0], C.uint32_t(len(builds)))
			C.recordBarrier(g.driver, c)
		}
	}
	if g.batch.staged > 0 {
		for to, regions := range g.batch.copies {
			g.recordCopies(commands, g.outgoing, to, regions...)
		}
		C.recordBarrier(g.driver, c)
	}
	build(g.batch.bottoms)
	if compactions := g.batch.compactions; len(compactions) > 0 {
		C.recordCompactions(g.driver, c, &compactions[0], C.uint32_t(len(compactions)))
		C.recordBarrier(g.driver, c)
	}
	build(g.batch.tops)
	if last != nil {
		last(commands)
		C.recordBarrier(g.driver, c)
	}
}

func (g *gpu) recordCopies(commands vk.CommandBuffer, from, to *chunk, regions ...C.VkBufferCopy) {
	C.recordCopies(g.driver, as[C.VkCommandBuffer](commands), as[C.VkBuffer](from.buffer), as[C.VkBuffer](to.buffer),
		&regions[0], C.uint32_t(len(regions)))
}
