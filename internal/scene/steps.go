package scene

import (
	"context"
	"errors"
	"github.com/nmrender/nmrender/internal/molecule"
	"github.com/nmrender/nmrender/internal/shotlist"
	"github.com/nmrender/nmrender/internal/structure"
)

type simulation struct{}

func isSimulation(def *shotlist.Molecule, path string) bool { return def.Trajectory != "" }
func (s *Scene) loadSimulation(ctx context.Context, def *shotlist.Molecule, path string, options molecule.Options) (*molecule.Molecule, error) {
	return nil, errors.ErrUnsupported
}
func (s *Scene) keepModels(def *shotlist.Molecule, read *structure.Structure, options molecule.Options) {
}
func (s *Scene) Steps() int { return 0 }
