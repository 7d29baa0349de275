package vulkan

import "math/bits"

// arena shares out chunks of memory in spans, each in constant time. Free spans are merged with their neighbours and
// listed by size, as in TLSF (Masmano and others 2004). Every offset and size is a multiple of the granule.
type arena[Chunk any] struct {
	granule, chunkSize int64
	obtain             func(size int64) (Chunk, error)
	release            func(Chunk)

	free [classes]*span[Chunk]
	// spare is one empty chunk, kept so that taking and giving back one span does not call the driver each time.
	spare *span[Chunk]
}

type span[Chunk any] struct {
	chunk        Chunk
	offset, size int64
	vacant       bool
	// below and above are its neighbours in the chunk, and previous and next those in its list.
	below, above, previous, next *span[Chunk]
}

const (
	// Each doubling of size is split into 1 << classBits classes.
	classBits = 3
	classes   = 32 << classBits
	// A span of more than 1 / largeShare of a chunk gets a chunk of its own.
	largeShare = 4
)

// classOf returns the list for a free span of so many granules, and whether no span in that list is smaller.
func classOf(granules int64) (class int, least bool) {
	shift := max(bits.Len64(uint64(granules))-1-classBits, 0)
	return shift<<classBits + int(granules>>shift), granules>>shift<<shift == granules
}

func roundUp(size, granule int64) int64 { return (size + granule - 1) / granule * granule }

func (a *arena[Chunk]) take(size int64) (*span[Chunk], error) {
	size = roundUp(max(size, 1), a.granule)
	if size > a.chunkSize/largeShare {
		return a.newChunk(size)
	}
	s := a.find(size)
	if s == nil {
		s, a.spare = a.spare, nil
	}
	if s == nil {
		var err error
		if s, err = a.newChunk(a.chunkSize); err != nil {
			return nil, err
		}
	}
	if s.size > size {
		rest := &span[Chunk]{chunk: s.chunk, offset: s.offset + size, size: s.size - size, below: s, above: s.above}
		if s.above != nil {
			s.above.below = rest
		}
		s.size, s.above = size, rest
		a.list(rest)
	}
	return s, nil
}

func (a *arena[Chunk]) give(s *span[Chunk]) {
	if above := s.above; above != nil && above.vacant {
		a.unlist(above)
		s.absorbAbove()
	}
	if below := s.below; below != nil && below.vacant {
		a.unlist(below)
		below.absorbAbove()
		s = below
	}
	switch {
	case s.below != nil || s.above != nil:
		a.list(s)
	case s.size == a.chunkSize && a.spare == nil:
		a.spare = s
	default:
		a.release(s.chunk)
	}
}

// trim releases the spare chunk.
func (a *arena[Chunk]) trim() {
	if a.spare != nil {
		a.release(a.spare.chunk)
		a.spare = nil
	}
}

func (a *arena[Chunk]) newChunk(size int64) (*span[Chunk], error) {
	chunk, err := a.obtain(size)
	if err != nil {
		return nil, err
	}
	return &span[Chunk]{chunk: chunk, size: size}, nil
}

// find unlists a span from the first class in which all are large enough.
func (a *arena[Chunk]) find(size int64) *span[Chunk] {
	class, least := classOf(size / a.granule)
	if !least {
		class++
	}
	for _, s := range a.free[class:] {
		if s != nil {
			a.unlist(s)
			return s
		}
	}
	return nil
}

func (a *arena[Chunk]) list(s *span[Chunk]) {
	class, _ := classOf(s.size / a.granule)
	s.vacant, s.next = true, a.free[class]
	if s.next != nil {
		s.next.previous = s
	}
	a.free[class] = s
}

func (a *arena[Chunk]) unlist(s *span[Chunk]) {
	if s.previous != nil {
		s.previous.next = s.next
	} else {
		class, _ := classOf(s.size / a.granule)
		a.free[class] = s.next
	}
	if s.next != nil {
		s.next.previous = s.previous
	}
	s.vacant, s.previous, s.next = false, nil, nil
}

func (s *span[Chunk]) absorbAbove() {
	s.size += s.above.size
	s.above = s.above.above
	if s.above != nil {
		s.above.below = s
	}
}
