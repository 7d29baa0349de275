package stage

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"

	"github.com/nmrender/nmrender/internal/device"
	"github.com/nmrender/nmrender/internal/kernel"
)

// itemBytes is what an item costs beside its holding: its slots, here and on the device, and its bookkeeping.
const itemBytes = 512

// table is the cache of what rays have asked for. The kernel stamps each item that it uses, and those with the oldest
// stamps go first.
type table struct {
	dev   device.Device
	items map[kernel.Key]*item
	// bytes may pass room by one item for each thread.
	bytes, room int64
	stamp       uint32

	// mirror is the content of slots. Both are out of date once items changes.
	mirror  []kernel.Slot
	slots   device.Slice[kernel.Slot]
	current bool
}

type item struct {
	holding
	slot kernel.Slot
}

func (t *table) add(it *item) {
	it.slot.Used = t.stamp
	t.items[it.slot.Key], t.bytes, t.current = it, t.bytes+it.bytes+itemBytes, false
}

func (t *table) remove(it *item) {
	delete(t.items, it.slot.Key)
	t.bytes, t.current = t.bytes-it.bytes-itemBytes, false
	it.free()
}

// lend gives jobs the table, with a new stamp.
func (t *table) lend(jobs []kernel.TraceJob) error {
	if !t.current {
		if err := t.write(); err != nil {
			return err
		}
	}
	t.stamp++
	for i := range jobs {
		jobs[i].Slots, jobs[i].SlotMask, jobs[i].Stamp = t.slots.Array(), uint32(len(t.mirror)-1), t.stamp
	}
	return nil
}

func (t *table) write() (err error) {
	// At most half full, so that searches are short and always end.
	size := 2 << bits.Len(uint(len(t.items)))
	if size != t.slots.Len() {
		t.slots.Free()
		if t.slots, err = device.Make[kernel.Slot](t.dev, size); err != nil {
			return err
		}
		t.mirror = make([]kernel.Slot, size)
	}
	clear(t.mirror)
	mask := uint32(size - 1)
	for key, it := range t.items {
		at := key.Home(mask)
		for t.mirror[at].Key != 0 {
			at = (at + 1) & mask
		}
		t.mirror[at] = it.slot
	}
	err = t.slots.Write(t.mirror)
	t.current = err == nil
	return err
}

// collect fetches the stamps. It must come before the items change.
func (t *table) collect() error {
	if !t.current {
		return nil
	}
	if err := t.slots.Read(t.mirror); err != nil {
		return err
	}
	for _, slot := range t.mirror {
		if slot.Key != 0 {
			t.items[slot.Key].slot.Used = slot.Used
		}
	}
	return nil
}

// makeRoom reports whether there is room for more. What the last job used stays, or it might never finish.
func (t *table) makeRoom() bool {
	if t.bytes < t.room {
		return true
	}
	oldestFirst := slices.SortedFunc(maps.Values(t.items), func(a, b *item) int { return cmp.Compare(a.slot.Used, b.slot.Used) })
	for _, it := range oldestFirst {
		// Clearing a quarter at once spares a sort for each new item.
		if it.slot.Used == t.stamp || t.bytes < t.room*3/4 {
			break
		}
		t.remove(it)
	}
	return t.bytes < t.room
}

func (t *table) close() {
	for _, it := range t.items {
		t.remove(it)
	}
	t.slots.Free()
}
