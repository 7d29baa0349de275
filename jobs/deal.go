package jobs

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
)

// askAgain is how often a piece that another run has claimed is asked for.
const askAgain = 200 * time.Millisecond

var (
	errClaimed = errors.New("another run is tracing the piece")
	errStored  = errors.New("the piece is stored already")
)

// A retirement is the error of a hand that can trace no more. The other hands take over its piece.
type retirement struct{ error }

func (r retirement) Unwrap() error { return r.error }

// A hand traces a piece. It goes on to the next while keep puts this one away.
type hand func(ctx context.Context, piece int) (keep func() error, err error)

// A deal has hands trace the pieces that are missing, each taking the first that is left when it is free. Meanwhile it
// collects all the pieces in order. It knows them only by their numbers.
type deal struct {
	count int
	// missing is in order.
	missing []int
	hands   []hand
	// lead bounds the pieces that are begun but not collected; 0 is no bound.
	lead int
	// claim reserves a piece, or returns errClaimed or errStored.
	claim   func(piece int) (release func(), err error)
	collect func(piece int) error

	mu         sync.Mutex
	unfinished map[int]bool
	collected  int
	retired    int
	// changed is closed, and replaced, at each change.
	changed chan struct{}
}

// play returns when every piece is collected, or after the first error. A piece that has been traced is kept even then.
func (d *deal) play(ctx context.Context) error {
	d.unfinished, d.changed = map[int]bool{}, make(chan struct{})
	for _, piece := range d.missing {
		d.unfinished[piece] = true
	}
	group, ctx := errgroup.WithContext(ctx)
	for _, h := range d.hands {
		group.Go(func() error { return d.work(ctx, h, group) })
	}
	group.Go(func() error { return d.collectAll(ctx) })
	return group.Wait()
}

func (d *deal) work(ctx context.Context, trace hand, group *errgroup.Group) error {
	keeping := make(chan struct{}, 1)
	for {
		piece, release, err := d.draw(ctx)
		if release == nil {
			return err
		}
		keep, err := trace(ctx, piece)
		if err != nil {
			release()
			return d.handBack(piece, err)
		}
		keeping <- struct{}{}
		group.Go(func() error {
			defer func() { <-keeping }()
			defer release()
			err := keep()
			if err == nil {
				d.change(func() { delete(d.unfinished, piece) })
			}
			return err
		})
	}
}

// draw waits for a piece to trace. It returns no release once all are finished.
func (d *deal) draw(ctx context.Context) (piece int, release func(), err error) {
	err = d.await(ctx, func() (bool, error) {
		for i := 0; i < len(d.missing) && (d.lead == 0 || d.missing[i] < d.collected+d.lead); {
			piece = d.missing[i]
			switch release, err = d.claim(piece); {
			case errors.Is(err, errClaimed):
				i++
			case errors.Is(err, errStored):
				d.missing = slices.Delete(d.missing, i, i+1)
				delete(d.unfinished, piece)
				d.announce()
			default:
				d.missing = slices.Delete(d.missing, i, i+1)
				return true, err
			}
		}
		return len(d.unfinished) == 0, nil
	})
	return piece, release, err
}

// handBack lets the deal go on after a retirement, as long as a hand is left.
func (d *deal) handBack(piece int, err error) error {
	if !errors.As(err, new(retirement)) {
		return err
	}
	d.change(func() {
		at, _ := slices.BinarySearch(d.missing, piece)
		d.missing = slices.Insert(d.missing, at, piece)
		if d.retired++; d.retired < len(d.hands) {
			err = nil
		}
	})
	return err
}

func (d *deal) collectAll(ctx context.Context) error {
	for piece := range d.count {
		if err := d.await(ctx, func() (bool, error) { return !d.unfinished[piece], nil }); err != nil {
			return err
		}
		if err := d.collect(piece); err != nil {
			return err
		}
		d.change(func() { d.collected++ })
	}
	return nil
}

// await asks ready, under the lock, until it says yes or fails.
func (d *deal) await(ctx context.Context, ready func() (bool, error)) error {
	for ctx.Err() == nil {
		d.mu.Lock()
		done, err := ready()
		changed := d.changed
		d.mu.Unlock()
		if done || err != nil {
			return err
		}
		select {
		case <-changed:
		case <-time.After(askAgain):
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

func (d *deal) change(do func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	do()
	d.announce()
}

func (d *deal) announce() {
	close(d.changed)
	d.changed = make(chan struct{})
}
