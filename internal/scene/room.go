package scene

import (
	"context"
	"math"

	"github.com/nmrender/nmrender/internal/clash"
	"github.com/nmrender/nmrender/internal/fill"
	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/membrane"
	"github.com/nmrender/nmrender/internal/molecule"
	"github.com/nmrender/nmrender/internal/noise"
)

const (
	// insideProbes evenly spread points measure a share of a compartment to within about 1 %.
	insideProbes    = 5000
	mostProbes      = 500_000
	mostPatchProbes = 200_000
	// mostNeighbours bounds the trials of one probe against one species.
	mostNeighbours = 200
)

// probe is a place inside a compartment where a molecule is tried.
type probe struct {
	pose  geom.Pose
	depth float64
	key   noise.Key
}

// spread returns the i-th point of a sequence that fills a box evenly. Its steps are the inverse powers of the root of
// x⁴ = x + 1.
func spread(box geom.Box, i int) geom.Vec {
	const root = 1.2207440846057596
	along := func(step float64) float64 { return math.Mod(0.5+float64(float64(i)*step), 1) }
	return box.Min.Add(geom.V(along(1/root), along(1/root/root), along(1/root/root/root)).Mul(box.Size()))
}

func (c *Compartment) sampleInside() []probe {
	var probes []probe
	bounds := c.Mesh.Bounds()
	for i := 0; i < mostProbes && len(probes) < insideProbes; i++ {
		at := spread(bounds, i)
		if depth := -c.Mesh.Distance(at); depth > 0 {
			key := noise.Key(0).At(i)
			probes = append(probes, probe{geom.Pose{Rotation: key.Rotation(), Position: at}, depth, key})
		}
	}
	return probes
}

// probesFor also returns the volume that each probe stands for. A user's patch may be a crystal in step with the walls,
// which no density describes, so in a small compartment its own molecules are the probes.
func (c *Compartment) probesFor(s solute) (probes []probe, each float64) {
	patch := c.contents.patch
	if patch == nil || latticeWork(patch.Tile(), c.Bounds) > mostPatchProbes {
		return c.probes(), c.volume / float64(max(len(c.probes()), 1))
	}
	// Nothing can fail: there is no device, and no deadline.
	_ = patch.In(c.emptyInside()).Each(context.Background(), identity, c.Bounds, func(in molecule.Instance) error {
		if in.Molecule == s.molecule {
			probes = append(probes, probe{in.Pose, -c.Mesh.Distance(in.Pose.Position), noise.Key(0).At(len(probes))})
		}
		return nil
	})
	return probes, 1 / s.perA3
}

// emptyInside is the space within the bare membrane.
func (c *Compartment) emptyInside() *fill.Space {
	return fill.NewSpace([]fill.Wall{{Surface: c.bare, Pose: identity, Side: fill.Inside}}, nil)
}

// room is the part of a compartment in which a species can have its centre: the probes, as molecules turned at
// random, that the wall leaves in place.
type room struct {
	trials []molecule.Instance
	// each is the volume that a trial stands for, in Å³.
	each float64
}

// roomFor also allows, on average, for the membrane's proteins and for the given loose molecules.
func (c *Compartment) roomFor(s solute, loose []fill.Batch) room {
	probes, each := c.probesFor(s)
	r, m, inside, area := room{each: each}, s.molecule, c.emptyInside(), c.Mesh.Area()
	for _, p := range probes {
		in := molecule.Instance{Molecule: m, Pose: p.pose}
		nearWall := p.depth < m.Radius+c.estimate.Inward+clash.Clearance
		if nearWall && (!inside.Admits(in) || c.meetsProtein(in, p, area)) || c.meetsLoose(in, p, loose) {
			continue
		}
		r.trials = append(r.trials, in)
	}
	return r
}

// volumeIn returns how much of the room a body's intruders leave.
func (r room) volumeIn(b *Body) float64 {
	if !b.Intruded() {
		return r.each * float64(len(r.trials))
	}
	left := fill.NewSpace(b.partitions(func(c *Compartment) *fill.Surface { return c.bare }), b.obstacles)
	volume := 0.0
	for _, in := range r.trials {
		if left.Admits(in) {
			volume += r.each
		}
	}
	return volume
}

// meetsProtein strews the membrane's proteins, at their densities, over the tangent plane next to a trial.
func (c *Compartment) meetsProtein(in molecule.Instance, p probe, area float64) bool {
	if c.recipe == nil {
		return false
	}
	foot := c.Mesh.Nearest(p.pose.Position).Point
	plane := geom.Pose{Rotation: geom.Between(geom.V(0, 0, 1), foot.Sub(p.pose.Position)), Position: foot}
	for i, protein := range c.recipe.Proteins {
		side := 2 * (in.Molecule.Radius + protein.Molecule.Radius)
		expected := (protein.PerA2 + float64(protein.Count)/area) * side * side
		if strew(in, expected, p.key.Of("protein").At(i), func(k noise.Key) molecule.Instance {
			return moved(seated(protein, side, k), plane)
		}) {
			return true
		}
	}
	return false
}

// seated puts a protein upright at a random place of a square in the plane z = 0.
func seated(p membrane.Protein, side float64, key noise.Key) molecule.Instance {
	normal, at := geom.V(0, 0, 1), key.InCube().Scale(side)
	rotation := geom.AxisAngle(normal, 2*math.Pi*key.Float()).Mul(geom.Between(p.Up, normal))
	return molecule.Instance{Molecule: p.Molecule, Pose: geom.Pose{Rotation: rotation, Position: geom.V(at.X, at.Y, p.Offset)}}
}

// meetsLoose strews loose molecules, at their densities, round a trial.
func (c *Compartment) meetsLoose(in molecule.Instance, p probe, loose []fill.Batch) bool {
	for i, batch := range loose {
		size := geom.Splat(2 * (in.Molecule.Radius + batch.Molecule.Radius))
		expected := float64(batch.Count) / c.volume * volumeOf(size)
		if strew(in, expected, p.key.Of("loose").At(i), func(k noise.Key) molecule.Instance {
			pose := geom.Pose{Rotation: k.Of("turn").Rotation(), Position: p.pose.Position.Add(k.InCube().Mul(size))}
			return molecule.Instance{Molecule: batch.Molecule, Pose: pose}
		}) {
			return true
		}
	}
	return false
}

// strew reports whether a molecule clashes with any of a number of others, which is rounded at random.
func strew(in molecule.Instance, expected float64, key noise.Key, other func(noise.Key) molecule.Instance) bool {
	for n := range int(min(expected, mostNeighbours) + key.Float()) {
		if clash.Between(in, other(key.At(n))) {
			return true
		}
	}
	return false
}
