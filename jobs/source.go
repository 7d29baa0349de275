package jobs

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/nmrender/nmrender/internal/archive"
	"github.com/nmrender/nmrender/internal/scene"
	"github.com/nmrender/nmrender/internal/shotlist"
	"github.com/nmrender/nmrender/internal/structure"
)

// readList returns the list that a source stands for. A file wins over an id of the same name.
func readList(source string) (*shotlist.List, error) {
	file, err := os.Stat(source)
	absent := err != nil || file.IsDir()
	if structure.IsFile(source) || absent && archive.IsID(source) {
		return shotlist.ForStructure(source)
	}
	if _, builtin := shotlist.Builtin(source); builtin && absent && !strings.HasPrefix(source, shotlist.BuiltinPrefix) {
		return nil, fmt.Errorf("%s: no such file; did you mean %q?", source, shotlist.BuiltinPrefix+source)
	}
	return shotlist.Load(source)
}

// A shelf holds the scene of one list at a time, since a night's lists may not fit in memory together.
type shelf struct {
	options scene.Options
	list    *shotlist.List
	scene   *scene.Scene
}

func newShelf(o Options, report *reporter) *shelf {
	return &shelf{options: scene.Options{
		Archive: archive.FromEnv(o.Offline), StandIns: o.StandIns, Warn: report.warn, Note: report.note,
	}}
}

func (s *shelf) load(ctx context.Context, list *shotlist.List) (*scene.Scene, error) {
	if s.list != list {
		s.list, s.scene = nil, nil
		loaded, err := scene.Load(ctx, list, s.options)
		if err != nil {
			return nil, err
		}
		s.list, s.scene = list, loaded
	}
	return s.scene, nil
}

func (s *shelf) pack(ctx context.Context, list *shotlist.List) (*scene.Scene, error) {
	loaded, err := s.load(ctx, list)
	if err != nil {
		return nil, err
	}
	return loaded, loaded.Pack(ctx)
}
