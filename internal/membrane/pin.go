package membrane

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nmrender/nmrender/internal/cache"
	"github.com/nmrender/nmrender/internal/clash"
	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/mesh"
	"github.com/nmrender/nmrender/internal/molecule"
	"github.com/nmrender/nmrender/internal/noise"
)

const (
	// pinVersion must rise with any change, here or in package clash, that moves a pinned protein.
	pinVersion = 1
	// fullest is the share of the slab that a kind spans beyond which it is hopeless to pack.
	fullest = 0.65
)

// pin packs proteins directly on the surface, or reads them from the cache.
func (m *Membrane) pin(ctx context.Context, batches []batch, key noise.Key) error {
	batches = slices.DeleteFunc(batches, func(b batch) bool { return b.count == 0 })
	if len(batches) == 0 {
		return nil
	}
	// Small molecules find room between large ones, and not the reverse.
	slices.SortStableFunc(batches, func(a, b batch) int { return cmp.Compare(b.Molecule.Radius, a.Molecule.Radius) })
	entry := pinEntry(m.Mesh, batches, key)
	poses, found := cache.Load[[]geom.Pose](entry)
	if !found {
		var err error
		if poses, err = packPinned(ctx, m.Mesh, batches, key); err != nil {
			return err
		}
		cache.Store(entry, poses)
	}
	for _, b := range batches {
		m.Inward, m.Outward = max(m.Inward, b.below), max(m.Outward, b.above)
		for range b.count {
			m.pinned.Add(molecule.Instance{Molecule: b.Molecule, Pose: poses[len(m.pinnedFeet)]})
			m.pinnedFeet = append(m.pinnedFeet, b.foot)
		}
	}
	m.Pinned = slices.Clip(m.pinned.Instances())
	return nil
}

func pinEntry(m *mesh.Mesh, batches []batch, key noise.Key) cache.Entry {
	var data []byte
	for _, p := range m.Vertices {
		for axis := range 3 {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(p.Axis(axis)))
		}
	}
	for _, corners := range m.Triangles {
		for _, v := range corners {
			data = binary.LittleEndian.AppendUint32(data, uint32(v))
		}
	}
	inputs := fmt.Sprintf("%d %x", key, sha256.Sum256(data))
	for _, b := range batches {
		inputs += fmt.Sprintf("\n%x %d %x", b.Molecule.Fingerprint(), b.count, []float64{b.Up.X, b.Up.Y, b.Up.Z, b.Offset, b.Tilt})
	}
	return cache.Entry{Kind: "pinned", Version: pinVersion, Inputs: inputs}
}

// packPinned returns the poses of each batch in turn.
func packPinned(ctx context.Context, m *mesh.Mesh, batches []batch, key noise.Key) ([]geom.Pose, error) {
	p, hopeless := newPacking(m, key), false
	for _, b := range batches {
		// A hopeless number is tried in part, only to say what can be reached.
		room := fullest * m.Area() * (b.above + b.below) / clash.ShapeOf(b.Molecule).Volume()
		hopeless = hopeless || float64(b.count) > math.Ceil(room)
		for range int(min(float64(b.count), math.Ceil(room))) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			p.add(b)
		}
	}
	if hopeless {
		return nil, p.failure(ctx, batches)
	}
	settled, err := p.relax(ctx)
	if err != nil {
		return nil, err
	}
	if !settled {
		return nil, p.failure(ctx, batches)
	}
	poses := make([]geom.Pose, len(p.pins))
	for i := range poses {
		poses[i] = p.pins[i].pose()
	}
	return poses, nil
}

func (p *packing) failure(ctx context.Context, batches []batch) error {
	if err := p.thin(ctx); err != nil {
		return err
	}
	reached := map[*kind]int{}
	for _, b := range p.pins {
		reached[b.kind]++
	}
	parts := make([]string, len(batches))
	for i, b := range batches {
		parts[i] = fmt.Sprintf("%d of %d %q", reached[b.kind], b.count, b.Molecule.Name)
	}
	return fmt.Errorf("can't pack the proteins on a membrane of %.3g µm²: reached %s", p.mesh.Area()/a2PerUm2, strings.Join(parts, ", "))
}
