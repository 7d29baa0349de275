package scene

import (
	"context"
	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/shotlist"
	"github.com/nmrender/nmrender/internal/spheretree"
)

type PlacedVolume struct {
	Pose   geom.Pose
	Motion *Motion
}

func (v *PlacedVolume) bounds() geom.Box         { return geom.Empty }
func (v *PlacedVolume) shape() spheretree.Placed { return spheretree.Placed{} }
func (s *Scene) loadVolumes(ctx context.Context, list *shotlist.List, used usage, all species) error {
	return nil
}
func (s *Scene) placeVolume(p *shotlist.Place) geom.Box { return geom.Empty }
