package jobs

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestShardsTileEachSequenceAndShareTheQueueEvenly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sharers := make([]sharer, rapid.IntRange(1, 9).Draw(t, "shards"))
		for i := range sharers {
			sharers[i].Shard = Shard{i + 1, len(sharers)}
		}
		loads := make([]int, len(sharers))
		for _, things := range rapid.SliceOf(rapid.IntRange(1, 30)).Draw(t, "sequences") {
			next := 0
			for i := range sharers {
				start, length := sharers[i].share(things)
				if start != next || length < 0 {
					t.Fatalf("shard %d has %d from %d, where the last ended at %d", i+1, length, start, next)
				}
				next, loads[i] = next+length, loads[i]+length
			}
			if next != things || slices.Max(loads)-slices.Min(loads) > 1 {
				t.Fatalf("%d of %d are shared out, and the loads are %v", next, things, loads)
			}
		}
	})
}
