package jobs

import (
	"context"
	"errors"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"pgregory.net/rapid"
)

// A table stands for the store. Deals that share one are runs on the same folder.
type table struct {
	mu      sync.Mutex
	claimed map[int]bool
	// keptBy lists the hands whose tracing of each piece was kept.
	keptBy map[int][]int
}

func newTable() *table { return &table{claimed: map[int]bool{}, keptBy: map[int][]int{}} }

func (t *table) claim(piece int) (func(), error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case t.claimed[piece]:
		return nil, errClaimed
	case t.keptBy[piece] != nil:
		return nil, errStored
	}
	t.claimed[piece] = true
	return func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		t.claimed[piece] = false
	}, nil
}

func (t *table) hand(id int, tracing, keeping time.Duration) hand {
	return func(_ context.Context, piece int) (func() error, error) {
		time.Sleep(tracing)
		return func() error {
			time.Sleep(keeping)
			t.mu.Lock()
			defer t.mu.Unlock()
			t.keptBy[piece] = append(t.keptBy[piece], id)
			return nil
		}, nil
	}
}

func (t *table) deal(count int, hands ...hand) *deal {
	d := &deal{count: count, hands: hands, claim: t.claim, collect: func(int) error { return nil }}
	for piece := range count {
		d.missing = append(d.missing, piece)
	}
	return d
}

func (t *table) countKeptBy(id int) (count int) {
	for _, hands := range t.keptBy {
		if slices.Contains(hands, id) {
			count++
		}
	}
	return count
}

func retiring(context.Context, int) (func() error, error) {
	return nil, retirement{errors.New("lost")}
}

func TestRunsTraceEachPieceOnceAndCollectAllInOrder(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		const earlier = -1
		count, store := rapid.IntRange(1, 12).Draw(r, "count"), newTable()
		for _, piece := range rapid.SliceOfDistinct(rapid.IntRange(0, count-1), rapid.ID).Draw(r, "stored") {
			store.keptBy[piece] = []int{earlier}
		}
		runs := rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(0, 3), 1, 3), 1, 3).Draw(r, "paces")
		collected, errs := make([][]int, len(runs)), make([]error, len(runs))
		synctest.Test(t, func(t *testing.T) {
			var wait sync.WaitGroup
			for run, paces := range runs {
				d := store.deal(count, retiring)
				for _, pace := range paces {
					d.hands = append(d.hands, store.hand(run, time.Duration(pace)*time.Second, time.Second))
				}
				d.collect = func(piece int) error {
					store.mu.Lock()
					defer store.mu.Unlock()
					collected[run] = append(collected[run], piece)
					if store.keptBy[piece] == nil {
						return errors.New("collected too soon")
					}
					return nil
				}
				wait.Go(func() { errs[run] = d.play(t.Context()) })
			}
			wait.Wait()
		})
		for piece := range count {
			for run := range runs {
				if errs[run] != nil || len(collected[run]) != count || collected[run][piece] != piece || len(store.keptBy[piece]) != 1 {
					r.Fatalf("errors %v, collected %v, kept %v", errs, collected, store.keptBy)
				}
			}
		}
	})
}

func TestAFasterHandGetsMore(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store := newTable()
		err := store.deal(40, store.hand(0, time.Second, 0), store.hand(1, 3*time.Second, 0)).play(t.Context())
		if fast := store.countKeptBy(0); err != nil || fast != 30 {
			t.Errorf("the hand that is three times as fast traced %d of 40; error %v", fast, err)
		}
	})
}

// The clock is synctest's, so the times are exact.
func TestTracingKeepingAndCollectingOverlap(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store, start := newTable(), time.Now()
		d := store.deal(10, store.hand(0, time.Second, time.Second))
		d.collect = func(int) error { time.Sleep(time.Second); return nil }
		if err := d.play(t.Context()); err != nil || time.Since(start) != 12*time.Second {
			t.Errorf("ten pieces of three steps took %v; error %v", time.Since(start), err)
		}
	})
}

func TestTheLeadBoundsWhatWaitsForASlowEncoder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store, most := newTable(), 0
		d := store.deal(10, store.hand(0, 0, 0), store.hand(1, 0, 0))
		d.lead, d.collect = 3, func(piece int) error {
			time.Sleep(time.Second)
			store.mu.Lock()
			defer store.mu.Unlock()
			most = max(most, len(store.keptBy)-piece)
			return nil
		}
		if err := d.play(t.Context()); err != nil || most != d.lead {
			t.Errorf("%d pieces waited; error %v", most, err)
		}
	})
}

func TestTheLastHandToRetireFailsTheDeal(t *testing.T) {
	if err := newTable().deal(5, retiring, retiring).play(t.Context()); !errors.As(err, new(retirement)) {
		t.Errorf("got %v", err)
	}
}

func TestAStoppedDealKeepsWhatIsTraced(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store := newTable()
		ctx, cancel := context.WithTimeout(t.Context(), 2500*time.Millisecond)
		defer cancel()
		err := store.deal(10, store.hand(0, time.Second, time.Second)).play(ctx)
		if !errors.Is(err, context.DeadlineExceeded) || len(store.keptBy) != 3 {
			t.Errorf("kept %v; error %v", store.keptBy, err)
		}
	})
}
