package membrane

import (
	"github.com/nmrender/nmrender/internal/clash"
	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/molecule"
)

const (
	// lipidClearance is the least distance in Å between the atom centres of a lipid and a protein.
	lipidClearance = 2.05
	// mostNudge is how far, in Å, a lipid is moved to get it clear of a protein, in at most so many pushes.
	mostNudge, mostPushes = 10, 6
	// nudgeOvershoot, in Å, is added to each push, so that one is usually enough.
	nudgeOvershoot = 0.6
)

// clearing makes room for proteins among the lipids of a cell, in the compartment's frame. A lipid whose centre is
// within a protein's outline goes. One that only touches the protein is moved aside, as a raft of its own: without
// those, each protein would stand in a moat half a lipid wide.
type clearing struct {
	membrane *Membrane
	chart    int32
	proteins []standing
	crowd    *clash.Crowd
	rafts    []Raft

	// near holds the proteins round the raft that is being laid, and touching those near one of its lipids.
	near     []obstacle
	touching []clash.Solid
}

// obstacle is a protein as seen from a raft.
type obstacle struct {
	*standing
	// toMolecule and toOutline start from the raft's frame.
	toMolecule, toOutline geom.Pose
}

func (c *clearing) lay(r Raft) {
	m := c.membrane
	cl := &m.clusters[r.Cluster]
	if r.Hidden == cl.all {
		return
	}
	c.near = c.near[:0]
	for i := range c.crowd.Near(r.Pose.Position, cl.radius+mostNudge+lipidClearance) {
		s := &c.proteins[i]
		into := s.Pose.Inverse().Mul(r.Pose)
		c.near = append(c.near, obstacle{s, into, s.foot.upright.Mul(into)})
	}
	for i := range eachBit(cl.all &^ r.Hidden) {
		if len(c.near) > 0 && !c.stays(r.Pose, &m.Clusters[r.Cluster][i], cl.spares>>i&1 == 1) {
			r.Hidden |= 1 << i
		}
	}
	if r.Hidden != cl.all {
		c.rafts = append(c.rafts, r)
	}
}

// stays reports whether a lipid keeps its place in the raft. If it can be moved aside instead, it is laid there.
func (c *clearing) stays(raft geom.Pose, lipid *molecule.Instance, spare bool) bool {
	at, radius := lipid.Pose.Position, lipid.Molecule.Radius
	c.touching = c.touching[:0]
	for i := range c.near {
		o := &c.near[i]
		if c.membrane.cleared && o.chart == c.chart && !spare {
			continue
		}
		apart, reach := o.toMolecule.Apply(at), o.Molecule.Radius+radius+mostNudge
		if apart.Dot(apart) > reach*reach {
			continue
		}
		if o.foot.covers(o.toOutline.Apply(at)) {
			return false
		}
		if o.shape.Distance(apart) < radius+mostNudge {
			c.touching = append(c.touching, o.solid())
		}
	}
	if len(c.touching) == 0 {
		return true
	}
	alone := c.membrane.singles[lipid.Molecule]
	solid := clash.Solid{Shape: alone.shape, Pose: raft.Mul(lipid.Pose)}
	start := solid.Pose
	if !c.nudge(&solid, raft.Rotation.Rotate(zAxis)) {
		return false
	}
	if solid.Pose != start && !spare {
		c.rafts = append(c.rafts, Raft{Cluster: alone.cluster, Pose: solid.Pose})
	}
	return solid.Pose == start
}

// nudge slides a lipid along the membrane until it touches no protein, and reports whether that worked.
func (c *clearing) nudge(lipid *clash.Solid, normal geom.Vec) bool {
	// A push that is mostly along the normal takes a longer slide, up to this factor.
	const longest = 2
	start, pushes := lipid.Pose.Position, 0
	for i, clear := 0, 0; clear < len(c.touching); i = (i + 1) % len(c.touching) {
		contact, collide := lipid.Penetration(c.touching[i], lipidClearance)
		if !collide {
			clear++
			continue
		}
		along := contact.Normal.Sub(normal.Scale(contact.Normal.Dot(normal)))
		slide := along.Unit().Scale(contact.Depth*min(1/along.Len(), longest) + nudgeOvershoot)
		lipid.Pose.Position, clear = lipid.Pose.Position.Add(slide), 0
		if pushes++; pushes > mostPushes || lipid.Pose.Position.Dist(start) > mostNudge {
			return false
		}
	}
	return true
}
