package embree

// #include "bridge.h"
import "C"

import (
	"fmt"
	"math"
	"unsafe"

	"github.com/nmrender/nmrender/internal/device"
	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/kernel"
)

// What Embree's hierarchies take, in bytes.
const (
	sceneBytes  = 4096
	sphereBytes = 60
	memberBytes = 80
	facetBytes  = 100
)

type structure struct {
	scene C.RTCScene
	bytes int64
	// The box and the radius about the origin that hold a shape.
	box    geom.Box
	radius float64
}

func built(scene C.RTCScene, count, bytesEach int, what string) (*structure, error) {
	if scene == nil {
		return nil, fmt.Errorf("out of memory for a hierarchy of %d %s", count, what)
	}
	return &structure{scene: scene, bytes: sceneBytes + int64(count)*int64(bytesEach)}, nil
}

func (c *cpu) Spheres(atoms []kernel.Atom) (device.Structure, error) {
	scene := C.buildSpheres(c.embree, (*C.float)(&atoms[0].Position[0]), C.size_t(len(atoms)))
	s, err := built(scene, len(atoms), sphereBytes, "atoms")
	if err != nil {
		return nil, err
	}
	s.box = geom.Empty
	for _, atom := range atoms {
		centre, radius := atom.Position.Wide(), float64(atom.Radius)
		s.box = s.box.Union(geom.Around(centre, radius))
		s.radius = max(s.radius, centre.Len()+radius)
	}
	return s, nil
}

func (c *cpu) Block(members []device.Member) (device.Structure, error) {
	boxes := make([]kernel.Vec3, 0, 2*len(members))
	for _, member := range members {
		box := member.Shape.(*structure).moved(member.Pose.Wide())
		boxes = append(boxes, kernel.Narrow(box.Min), kernel.Narrow(box.Max))
	}
	scene := C.buildBlock(c.embree, (*C.float)(&boxes[0][0]), C.size_t(len(members)))
	return built(scene, len(members), memberBytes, "molecules")
}

func (c *cpu) Triangles(vertices []kernel.Vec3, facets []kernel.Facet) (device.Structure, error) {
	scene := C.buildTriangles(c.embree, (*C.float)(&vertices[0][0]), C.size_t(len(vertices)),
		(*C.uint32_t)(&facets[0].A), C.size_t(len(facets)))
	return built(scene, len(facets), facetBytes, "triangles")
}

// moved returns a box that holds the posed shape, with room for rounding.
func (s *structure) moved(pose geom.Pose) geom.Box {
	half := s.box.Size().Scale(0.5)
	var reach geom.Vec
	for _, side := range [3]geom.Vec{{X: half.X}, {Y: half.Y}, {Z: half.Z}} {
		v := pose.Rotation.Rotate(side)
		reach = reach.Add(geom.V(math.Abs(v.X), math.Abs(v.Y), math.Abs(v.Z)))
	}
	centre, ball := pose.Apply(s.box.Centre()), geom.Around(pose.Position, s.radius)
	return geom.Box{Min: centre.Sub(reach).Max(ball.Min), Max: centre.Add(reach).Min(ball.Max)}.Grow(0.01)
}

func (s *structure) Handle() kernel.Handle { return kernel.Handle(uintptr(unsafe.Pointer(s.scene))) }

func (s *structure) Bytes() int64 { return s.bytes }

func (s *structure) Free() { C.rtcReleaseScene(s.scene) }
