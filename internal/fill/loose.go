package fill

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/nmrender/nmrender/internal/clash"
	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/molecule"
	"github.com/nmrender/nmrender/internal/noise"
)

const (
	// MostLoose is the most molecules that are packed one by one in one space.
	MostLoose = 2_000_000
	// densestLoose is a share of the volume that no random packing exceeds. More than that is not even tried.
	densestLoose = 0.6
	// darts is how many places with room for a molecule's centre are tried before it must push its way in.
	darts = 12
	// mostMisses is how many places without room for a centre are tried for one molecule.
	mostMisses = 100_000
)

// Batch is a number of copies of one molecule.
type Batch struct {
	Molecule *molecule.Molecule
	Count    int
}

// Shortfall is the error of a packing that ran out of room.
type Shortfall struct {
	// Batch is the index of the first batch that is not whole.
	Batch           int
	Fitted, Desired int
}

func (s *Shortfall) Error() string { return fmt.Sprintf("only %d of %d fit", s.Fitted, s.Desired) }

// Loose is a request to pack exact numbers of molecules, each at a random place and rotation.
type Loose struct {
	Batches []Batch
	Space   *Space
	// Centres holds every molecule's centre.
	Centres geom.Box
	// Volume is at least the room that there is, in Å³.
	Volume float64
	Seed   noise.Key
}

// Pack returns the molecules, or a *Shortfall. Each takes a free place if a few random tries find one; then those
// that overlap push one another apart.
func (l Loose) Pack(ctx context.Context) ([]molecule.Instance, error) {
	total := 0
	for _, b := range l.Batches {
		if total += min(b.Count, MostLoose+1); total > MostLoose {
			return nil, fmt.Errorf("more than %d molecules are given by count; give a concentration instead", MostLoose)
		}
	}
	p := packing{Loose: l}
	if err := p.throwAll(ctx); err != nil {
		return nil, err
	}
	if err := p.relax(ctx); err != nil {
		return nil, err
	}
	if err := l.Space.Err(); err != nil {
		return nil, err
	}
	if len(p.restless) > 0 || len(p.batchOf) < total {
		if err := p.shortfall(); err != nil {
			return nil, err
		}
	}
	return slices.Clone(p.crowd.Instances()), nil
}

type packing struct {
	Loose
	crowd   clash.Crowd
	batchOf []int
	// restless lists, in order, the members that may overlap something.
	restless []int
}

// throwAll enters the largest molecules first, as they are the hardest to find room for.
func (p *packing) throwAll(ctx context.Context) error {
	order := make([]int, len(p.Batches))
	for i := range order {
		order[i] = i
	}
	volume := func(b int) float64 { return clash.ShapeOf(p.Batches[b].Molecule).Volume() }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(volume(b), volume(a)) })
	room := p.Volume * densestLoose
	for _, b := range order {
		for n := 0; n < p.Batches[b].Count && room > 0; n++ {
			if err := ctx.Err(); err != nil {
				return err
			}
			if !p.throw(b, p.Seed.Of("dart").At(b).At(n)) {
				break
			}
			room -= volume(b)
		}
	}
	return nil
}

// throw enters one molecule, unless there is nowhere for its centre.
func (p *packing) throw(batch int, key noise.Key) bool {
	var in molecule.Instance
	free := false
	for try, thrown := 0, 0; try < mostMisses && thrown < darts && !free; try++ {
		centre := p.Centres.Centre().Add(key.At(try).InCube().Mul(p.Centres.Size()))
		if p.Space.view(geom.Sphere{Centre: centre}).barred {
			continue
		}
		thrown++
		in.Molecule, in.Pose = p.Batches[batch].Molecule, geom.Pose{Rotation: key.At(try).Of("turn").Rotation(), Position: centre}
		free = !p.crowd.Clashes(in) && p.Space.Admits(in)
	}
	if in.Molecule == nil {
		return false
	}
	if !free {
		p.restless = append(p.restless, len(p.batchOf))
	}
	p.crowd.Add(in)
	p.batchOf = append(p.batchOf, batch)
	return true
}

// shortfall counts the members that can stay together as they lie. It is nil if that is all that were desired.
func (p *packing) shortfall() error {
	var kept clash.Crowd
	fitted := make([]int, len(p.Batches))
	for i, in := range p.crowd.Instances() {
		if !kept.Clashes(in) && p.Space.Admits(in) {
			kept.Add(in)
			fitted[p.batchOf[i]]++
		}
	}
	for b, batch := range p.Batches {
		if fitted[b] < batch.Count {
			return &Shortfall{Batch: b, Fitted: fitted[b], Desired: batch.Count}
		}
	}
	return nil
}
