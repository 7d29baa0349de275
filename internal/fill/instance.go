package fill

import (
	"github.com/nmrender/nmrender/internal/clash"
	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/molecule"
	"github.com/nmrender/nmrender/internal/spheretree"
)

// ballOf returns the sphere that holds an instance.
func ballOf(in molecule.Instance) geom.Sphere {
	return geom.Sphere{Centre: in.Pose.Position, Radius: in.Molecule.Radius}
}

// clashBall returns the sphere that another molecule must enter to clash with an instance.
func clashBall(in molecule.Instance) geom.Sphere {
	return geom.Sphere{Centre: in.Pose.Position, Radius: in.Molecule.Radius + clash.Clearance}
}

// TreeOf returns the tree of the spheres that hold the instances.
func TreeOf(instances []molecule.Instance) spheretree.Tree {
	balls := make([]geom.Sphere, len(instances))
	for i, in := range instances {
		balls[i] = ballOf(in)
	}
	return spheretree.Build(balls)
}

// group is a fixed set of molecules that others must not clash with.
type group struct {
	members []molecule.Instance
	tree    spheretree.Tree
}

func newGroup(members []molecule.Instance) *group { return &group{members, TreeOf(members)} }

// clash finds a member that a molecule clashes with.
func (g *group) clash(in molecule.Instance) (met molecule.Instance, found bool) {
	found = g.tree.Any(clashBall(in), func(i int) bool {
		met = g.members[i]
		return clash.Between(in, met)
	})
	return met, found
}
