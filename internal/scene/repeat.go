package scene

import (
	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/molecule"
	"github.com/nmrender/nmrender/internal/shotlist"
	"github.com/nmrender/nmrender/internal/spheretree"
)

type Repeat struct {
	Instances []molecule.Instance
	Poses     []geom.Pose
}

func (r *Repeat) bounds() geom.Box                                               { return geom.Empty }
func (r *Repeat) shapes() []spheretree.Placed                                    { return nil }
func (s *Scene) repeat(p *shotlist.Place, since mark, centres geom.Box) geom.Box { return centres }
