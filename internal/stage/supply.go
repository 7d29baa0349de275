package stage

import (
	"context"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/nmrender/nmrender/internal/kernel"
)

// supply builds as many of the missing things as memory allows, and reports whether that was any.
func (s *Stage) supply(ctx context.Context, missing []kernel.Key) (some bool, err error) {
	if err := s.table.collect(); err != nil {
		return false, err
	}
	var guard sync.Mutex
	next := func() (key kernel.Key) {
		guard.Lock()
		defer guard.Unlock()
		if len(missing) > 0 && s.table.makeRoom() {
			key, missing, some = missing[0], missing[1:], true
		}
		return key
	}
	group, ctx := errgroup.WithContext(ctx)
	for range s.limits.Threads {
		group.Go(func() error {
			for key := next(); key != 0; key = next() {
				it, err := s.build(ctx, key)
				if err != nil {
					return err
				}
				guard.Lock()
				s.table.add(it)
				guard.Unlock()
			}
			return nil
		})
	}
	err = group.Wait()
	return some, err
}

func (s *Stage) build(ctx context.Context, key kernel.Key) (*item, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	it := &item{holding{dev: s.dev}, kernel.Slot{Key: key}}
	var err error
	switch key.Kind() {
	case kernel.KeyProteins, kernel.KeyLipids:
		it.slot.Block, err = s.coverings[key.Owner()].cell(s, &it.holding, key)
	case kernel.KeyPage:
		it.slot.Empty, it.slot.Full = s.fillings[key.Owner()].page(key.Coordinates())
	case kernel.KeyBox:
		region := s.fillings[key.Owner()].region
		it.slot.Bits = upload(&it.holding, region.Bits(key.Coordinates()))
		err = region.Err()
	case kernel.KeyCoat, kernel.KeyFillCoat:
		it.slot.Coat, err = s.coat(ctx, &it.holding, key)
	}
	if err == nil {
		err = it.err
	}
	if err != nil {
		it.free()
		return nil, err
	}
	return it, nil
}
