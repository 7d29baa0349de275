package jobs

import (
	"fmt"

	"github.com/nmrender/nmrender/pipeline"
)

// Shard is one of Count shares of a request. Index counts from 1.
type Shard struct{ Index, Count int }

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

func (o Options) checkShard() error {
	switch s := o.Shard; {
	case s == nil:
	case s.Index < 1 || s.Index > s.Count:
		return fmt.Errorf("--shard %s: the shares count from 1 to their number", s)
	case o.NoStore:
		return fmt.Errorf("--shard %s: shards meet in the store, so they can't go with --no-store", s)
	}
	return nil
}

// A sharer gives a shard one run of each sequence. What does not divide evenly goes round the shards in turn, so that a
// queue of small stills is spread too.
type sharer struct {
	Shard
	// turn is the shard, counted from 0, that gets the next odd one.
	turn int
}

// share returns the shard's run of the next so many things, which is empty if length is 0.
func (s *sharer) share(things int) (start, length int) {
	each, odd := things/s.Count, things%s.Count
	// The odd ones go to the shards from turn on, and those that pass the last shard to the first ones.
	wrapped := max(odd-(s.Count-s.turn), 0)
	before := func(shard int) int { return shard*each + min(shard, wrapped) + min(max(shard-s.turn, 0), odd) }
	start, length = before(s.Index-1), before(s.Index)-before(s.Index-1)
	s.turn = (s.turn + odd) % s.Count
	return start, length
}

// narrow keeps the shard's frames of a film, or its bands of a still, and reports whether there are any.
func (s *sharer) narrow(seq *sequence) bool {
	if !seq.isStill() {
		start, length := s.share(seq.frames.count())
		seq.frames = FrameRange{seq.frames.First + start, seq.frames.First + start + length - 1}
		seq.holdBack()
		return length > 0
	}
	all := pipeline.Bands(seq.parts[0].shot)
	start, length := s.share(len(all))
	seq.bands = all[start : start+length]
	if length < len(all) {
		seq.holdBack()
	}
	return length > 0
}

// holdBack keeps the sequence from writing any file that needs more than it traces.
func (s *sequence) holdBack() {
	for _, takes := range [][]take{s.parts, s.films} {
		for i := range takes {
			takes[i].partial = true
		}
	}
}

// ownShare leaves out the work of other shards, and what an earlier process of this run has settled.
func ownShare(jobs []job, o Options) []job {
	var own []job
	var s sharer
	if o.Shard != nil {
		s.Shard = *o.Shard
	}
	for _, j := range jobs {
		kept := job{list: j.list}
		for _, seq := range j.sequences {
			if (o.Shard == nil || s.narrow(&seq)) && (o.skip == nil || !o.skip(seq.label)) {
				kept.sequences = append(kept.sequences, seq)
			}
		}
		if len(kept.sequences) > 0 || len(j.sequences) == 0 {
			own = append(own, kept)
		}
	}
	return own
}
