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

// touch is clash.Between, after a test that spares most pairs the look-up of their shapes.
func touch(a, b molecule.Instance) bool {
	apart, reach := a.Pose.Position.Sub(b.Pose.Position), a.Molecule.Radius+b.Molecule.Radius+clash.Clearance
	return apart.Dot(apart) <= reach*reach && clash.Between(a, b)
}

// moved returns an instance as an outer frame sees it.
func moved(in molecule.Instance, outer geom.Pose) molecule.Instance {
	return molecule.Instance{Molecule: in.Molecule, Pose: outer.Mul(in.Pose)}
}

// TreeOf returns the tree of the spheres that hold the instances.
func TreeOf(instances []molecule.Instance) spheretree.Tree {
	balls := make([]geom.Sphere, len(instances))
	for i, in := range instances {
		balls[i] = ballOf(in)
	}
	return spheretree.Build(balls)
}
