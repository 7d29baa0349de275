package scene

import (
	"context"
	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/shotlist"
)

func (s *Scene) loadFibers(ctx context.Context, list *shotlist.List, used usage, all species) error {
	return nil
}
func (s *Scene) placeFiber(p *shotlist.Place) geom.Box { return geom.Empty }
