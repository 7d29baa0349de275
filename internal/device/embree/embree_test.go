package embree

import (
	"math"
	"slices"
	"testing"

	"github.com/nmrender/nmrender/internal/device"
	"github.com/nmrender/nmrender/internal/geom"
	"github.com/nmrender/nmrender/internal/kernel"
	"github.com/nmrender/nmrender/internal/noise"
	"github.com/nmrender/nmrender/shaders"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func upload[T any](t *testing.T, d device.Device, elements ...T) device.Slice[T] {
	t.Helper()
	slice := must(device.Upload(d, elements))
	t.Cleanup(slice.Free)
	return slice
}

// cloud returns a job that lights a thousand atoms with more rays than any vector holds.
func cloud(t *testing.T, d device.Device, side uint32) kernel.TraceJob {
	t.Helper()
	atoms, paints := make([]kernel.Atom, 1000), make([]kernel.Paint, 1000)
	for i := range atoms {
		k := noise.Key(i)
		atoms[i] = kernel.Atom{Position: kernel.Narrow(k.Direction().Scale(25 * k.Of("far").Float())), Radius: 1.5}
		paints[i].Color = 0xffffff
	}
	pose := kernel.NarrowPose(geom.Pose{Rotation: noise.Key(1).Rotation(), Position: geom.V(0, 0, 100)})
	shape := must(d.Shape(device.Spheres(atoms)))
	block := must(d.Block([]device.Member{device.Only(shape, pose)}))
	t.Cleanup(func() { block.Free(); shape.Free() })
	extent := kernel.Extent{Pose: kernel.NarrowPose(geom.At(geom.Vec{})), Low: kernel.Vec3{-50, -50, 50}, High: kernel.Vec3{50, 50, 150}}
	return kernel.TraceJob{
		Shapes: upload(t, d, kernel.Shape{
			Handle: shape.Handle(), Atoms: upload(t, d, atoms...).Array(), Paints: upload(t, d, paints...).Array(),
			Parts: upload(t, d, kernel.Part{}).Array(), PartCount: 1, Radius: 27, Balls: uint32(len(atoms)),
		}).Array(),
		Nodes: upload(t, d, kernel.Node{Low: extent.Low, High: extent.High, Axis: kernel.Leaf}).Array(),
		Placements: upload(t, d, kernel.Placement{
			Extent: extent, Block: kernel.Block{Handle: block.Handle(), Instances: upload(t, d, kernel.Instance{Pose: pose}).Array()},
		}).Array(),
		Lens: kernel.Lens{
			Projection: kernel.Orthographic, Forward: kernel.Vec3{0, 0, 1}, Right: kernel.Vec3{25, 0, 0}, Up: kernel.Vec3{0, 25, 0},
			Width: side, Height: side, Footprint: 0.1,
		},
		Look:  kernel.Look{Light: kernel.Vec3{0.6, 0, -0.8}, Ambient: 1, Key: 1, Reach: 20, ShadowReach: 4, FogDepth: 1},
		Width: side, Height: side, Samples: 42, Passes: 2, CameraRays: 2, Burst: 2,
	}
}

// The nodes of a cluster need not have one kind of processor.
func TestEveryWidthOfVectorGivesThePicture(t *testing.T) {
	const side = 64
	d := must(Open(1)).(*cpu)
	t.Cleanup(d.Close)
	job := cloud(t, d, side)
	trace := func() []kernel.Pixel {
		pixels := make([]kernel.Pixel, side*side)
		slice := upload(t, d, pixels...)
		job.Pixels = slice.Array()
		if err := device.Launch(t.Context(), d, shaders.Trace, job, len(pixels)); err != nil || slice.Read(pixels) != nil {
			t.Fatal(err)
		}
		return pixels
	}
	widest := trace()
	if !slices.ContainsFunc(widest, func(p kernel.Pixel) bool { return p.Solid == 1 && p.Sky > 0.2 && p.Sky < 0.8 }) {
		t.Fatal("no pixel is in half shade")
	}
	if d.lanes == 16 {
		if d.lanes = 8; !slices.Equal(trace(), widest) {
			t.Error("AVX2 and AVX-512 give other bits")
		}
	}
	// Without fused multiplication, a grazing ray may go the other way.
	d.lanes = 4
	var off float64
	for i, p := range trace() {
		off += math.Abs(float64(p.Light[0] - widest[i].Light[0]))
	}
	if off /= side * side; !(off < 1e-4) {
		t.Errorf("the narrowest vectors differ by %g on average", off)
	}
}
