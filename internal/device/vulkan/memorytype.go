package vulkan

import (
	"math/bits"

	vk "github.com/vulkan-go/vulkan"
)

const (
	deviceLocal  = vk.MemoryPropertyDeviceLocalBit
	hostCoherent = vk.MemoryPropertyHostVisibleBit | vk.MemoryPropertyHostCoherentBit
	hostCached   = vk.MemoryPropertyHostCachedBit
	// Types with any other flag are for images, or need features that are off.
	ordinary = deviceLocal | hostCoherent | hostCached

	anyType = ^uint32(0)
)

// purpose holds the flags that memory must have, and those that it had better have. Any more are unwelcome: they mark
// memory that is scarce, such as the window through which the host sees a discrete card's own.
type purpose struct{ needs, likes vk.MemoryPropertyFlagBits }

var (
	forKernels = purpose{needs: deviceLocal}
	forWrites  = purpose{needs: hostCoherent}
	forReads   = purpose{needs: hostCoherent, likes: hostCached}
)

type memoryType struct {
	flags    vk.MemoryPropertyFlagBits
	heapSize int64
}

type memoryTypes []memoryType

func memoryTypesOf(card vk.PhysicalDevice) memoryTypes {
	var table vk.PhysicalDeviceMemoryProperties
	vk.GetPhysicalDeviceMemoryProperties(card, &table)
	defer table.Free()
	table.Deref()
	types := make(memoryTypes, table.MemoryTypeCount)
	for i := range types {
		t := table.MemoryTypes[i]
		t.Deref()
		heap := table.MemoryHeaps[t.HeapIndex]
		heap.Deref()
		types[i] = memoryType{vk.MemoryPropertyFlagBits(t.PropertyFlags), int64(heap.Size)}
	}
	return types
}

// choose returns the best of the types that have a bit in allowed. Of equals, it takes the first in the largest heap.
func (types memoryTypes) choose(allowed uint32, p purpose) (best int, found bool) {
	var least int
	for i, t := range types {
		if allowed>>i&1 == 0 || t.flags&p.needs != p.needs || t.flags&^ordinary != 0 {
			continue
		}
		flaws := 2*bits.OnesCount32(uint32(p.likes&^t.flags)) + bits.OnesCount32(uint32(t.flags&^(p.needs|p.likes)))
		if !found || flaws < least || flaws == least && t.heapSize > types[best].heapSize {
			best, least, found = i, flaws, true
		}
	}
	return best, found
}
