package scene

import (
	"github.com/nmrender/nmrender/internal/fill"
	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/molecule"
	"github.com/nmrender/nmrender/internal/spheretree"
)

const (
	hullSpheres = 20_000
	// bareMediumRadius is how much of a medium is framed when nothing is placed in it.
	bareMediumRadius = 500 // Å
)

// measure sets the hull, the bounds and the centre.
func (s *Scene) measure() {
	s.bounds = atomBounds(s.Instances)
	shapes := make([]spheretree.Placed, 0, len(s.Instances)+len(s.Bodies))
	for _, in := range s.Instances {
		shapes = append(shapes, spheretree.Placed{Tree: fill.Outline(in.Molecule), Pose: in.Pose})
	}
	for _, b := range s.Bodies {
		shapes = append(shapes, b.shape())
		s.bounds = b.widen(s.bounds)
	}
	s.Hull = spheretree.Cover(shapes, hullSpheres)
	if len(shapes) == 0 {
		s.bounds = geom.Box{}
		if s.medium != nil {
			s.Hull = []geom.Sphere{{Radius: bareMediumRadius}}
		}
	}
	s.Centre = s.bounds.Centre()
}

// atomBounds returns the exact box of the atoms' centres. It visits only the parts of molecules that could widen it.
func atomBounds(instances []molecule.Instance) geom.Box {
	w := widening{geom.Empty}
	for _, in := range instances {
		w.box = w.box.With(in.Pose.Position)
	}
	for _, in := range instances {
		switch m := in.Molecule; {
		case w.holds(in.Pose.Position, m.Radius):
		case in.Pose.Rotation == geom.Identity:
			w.box = w.box.Union(m.Bounds.Moved(in.Pose))
		case len(fill.Outline(m)) == 2*m.AtomCount()-1: // its leaves are atoms
			w.addLeaves(fill.Outline(m), 0, in.Pose)
		default:
			w.addCopies(in)
		}
	}
	return w.box
}

type widening struct{ box geom.Box }

func (w *widening) holds(centre geom.Vec, radius float64) bool {
	return w.box.Union(geom.Around(centre, radius)) == w.box
}

func (w *widening) addLeaves(t spheretree.Tree, node int32, pose geom.Pose) {
	n := t[node]
	centre := pose.Apply(n.Centre)
	switch {
	case n.Child == 0:
		w.box = w.box.With(centre)
	case !w.holds(centre, n.Radius):
		w.addLeaves(t, n.Child, pose)
		w.addLeaves(t, n.Child+1, pose)
	}
}

func (w *widening) addCopies(in molecule.Instance) {
	m := in.Molecule
	radii := make([]float64, len(m.Units))
	for u, atoms := range m.Units {
		for _, a := range atoms {
			radii[u] = max(radii[u], a.At().Len())
		}
	}
	for _, c := range m.Copies {
		pose := in.Pose.Mul(c.Pose)
		if w.holds(pose.Position, radii[c.Unit]) {
			continue
		}
		for _, a := range m.Units[c.Unit] {
			w.box = w.box.With(pose.Apply(a.At()))
		}
	}
}
