package scene

import (
	"context"
	"errors"
	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/shotlist"
)

func (s *Scene) placeCellpack(ctx context.Context, p *shotlist.Place) (geom.Box, error) {
	return geom.Empty, errors.ErrUnsupported
}
