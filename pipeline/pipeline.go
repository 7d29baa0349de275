// Package pipeline renders one frame: a scene and a shot in, linear light out. It sets the look from the scale of the
// view, has the stage construct and trace what the camera needs, and denoises. Lengths are ångström.
package pipeline

import (
	"context"
	"errors"
	"runtime"

	"github.com/nmrender/nmrender/camera"
	"github.com/nmrender/nmrender/internal/device"
	"github.com/nmrender/nmrender/internal/kernel"
	"github.com/nmrender/nmrender/internal/scene"
	"github.com/nmrender/nmrender/internal/shotlist"
	"github.com/nmrender/nmrender/internal/stage"
)

// Options says what a renderer may use.
type Options struct {
	// Device is "auto" (or empty), "cpu", "vulkan" or "vulkan:N".
	Device string
	// Threads is 0 for all cores.
	Threads int
	// Memory bounds the bytes of molecules, meshes and cached cells on the device. With 0, the cache gets 2 GiB.
	Memory int64
}

// Renderer renders one frame at a time. It keeps the last scene on its device, with the cells that it has built.
type Renderer struct {
	dev        device.Device
	limits     stage.Limits
	bandPixels int

	scene *scene.Scene
	stage *stage.Stage
	shot  *shotlist.Shot
	path  *camera.Path
	// cover is that of the shot's warp mesh, if it has one.
	cover []uint32
	// annotations are those of the scene's shots so far.
	annotations map[*shotlist.Shot]*annotation
}

// Open starts a device.
func Open(o Options) (*Renderer, error) {
	if o.Threads <= 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	dev, err := openDevice(o.Device, o.Threads)
	if err != nil {
		return nil, err
	}
	return &Renderer{dev: dev, limits: stage.Limits{Threads: o.Threads, Memory: o.Memory}, bandPixels: bandPixels}, nil
}

// Name describes the device.
func (r *Renderer) Name() string { return r.dev.Name() }

// Close frees the device.
func (r *Renderer) Close() {
	r.Unload()
	r.dev.Close()
}

// Unload frees the scene that is on the device.
func (r *Renderer) Unload() {
	if r.stage != nil {
		r.stage.Close()
	}
	r.scene, r.stage, r.shot, r.annotations = nil, nil, nil, nil
}

// Load packs a scene and puts it on the device, in the place of the last. Frame does so too; calling Load first finds
// out beforehand whether the scene fits.
func (r *Renderer) Load(ctx context.Context, s *scene.Scene) error {
	if s == r.scene {
		return nil
	}
	r.Unload()
	if err := s.Pack(ctx); err != nil {
		return err
	}
	loaded, err := stage.New(r.dev, s, r.limits)
	if err == nil {
		r.scene, r.stage = s, loaded
	}
	return err
}

// Check finds the mistakes of a shot that show only with its scene.
func Check(s *scene.Scene, shot *shotlist.Shot) error {
	path, err := pathOf(s, shot)
	return errors.Join(err, checkAnnotation(s, shot, path))
}

func pathOf(s *scene.Scene, shot *shotlist.Shot) (*camera.Path, error) {
	cuts := len(shot.Cuts)
	for _, key := range shot.Keys {
		cuts = max(cuts, len(key.Cuts.Or(nil)))
	}
	if cuts > kernel.MaxCuts {
		return nil, shot.Site.Errorf("shot %q has %d cuts; the most is %d", shot.Name, cuts, kernel.MaxCuts)
	}
	return camera.NewPath(shot, camera.Subject{Spheres: s.Hull, Centre: s.Centre, Named: s.Named, Moving: s.Moving()})
}
