package kernel

// The styles.
const (
	StyleShaded = iota
	StyleOcclusion
	StyleFlat
)

// The projections.
const (
	Perspective = iota
	Orthographic
)

// Lens makes camera rays in the view's frame. That has the world's axes, and its origin where rays start: at a
// perspective camera, or at the point that an orthographic one looks at.
type Lens struct {
	Projection uint32
	// Eye is the place of the camera.
	Eye Vec3
	// Right and Up reach from the middle of the image to its edges: at distance 1 in perspective.
	Forward, Right, Up Vec3
	Width, Height      uint32
	// A pixel is Footprint + Spread × t wide, at t along its ray.
	Footprint, Spread float32
}

// Look says how hits are shaded.
type Look struct {
	Style uint32
	// Light points towards the key light.
	Light        Vec3
	Ambient, Key float32
	// Occlusion reaches Reach + ReachSlope × t from a hit at t along a camera ray.
	Reach, ReachSlope float32
	// Shadows reach this many times as far; 0 for none.
	ShadowReach float32
	// Fog is the most that the background veils. It begins at FogStart along a ray, and is half way FogDepth further.
	Fog, FogStart, FogDepth float32
	// Brightness is that of the background, from 0 to 1.
	Brightness float32
}

// Pixel sums the passes of one pixel. Each sum is already weighted, so that it ends as a mean.
type Pixel struct {
	// Missing is what must be built before the next pass can finish.
	Missing Key
	// Light is what molecules send to the camera, and Open what they would send if nothing shaded them.
	Light, Open Vec3
	Normal      Vec3
	Depth       float32
	// Solid is the share of rays that hit, and Cover the share that fog then leaves of the molecules' light.
	Solid, Cover float32
	// Grit is the share of rays that hit atoms, and not a smooth coat.
	Grit float32
	Done uint32
}

// PatchSide is the side of the squares of pixels that neighbouring invocations trace.
const PatchSide = 8

// TraceJob is the argument of the trace kernel. It has one invocation for each of Pixels, which covers a rectangle
// of the image patch by patch, and row by row within a patch.
type TraceJob struct {
	Pixels     Array[Pixel]
	Shapes     Array[Shape]
	Nodes      Array[Node] // none where nothing is placed
	Placements Array[Placement]
	Medium     Array[Placement]
	Cuts       Array[Cut]
	Slots      Array[Slot]
	SlotMask   uint32
	Stamp      uint32
	Lens       Lens
	Look       Look
	// The rectangle's first column and row, and its size.
	Left, Top, Width, Height uint32
	Seed                     uint32
	// A pixel's Samples occlusion rays are shared out over its Passes, and so are its CameraRays.
	Samples, Passes, CameraRays uint32
	// Burst is the most passes that one invocation makes.
	Burst uint32
	// Exact is 1 where every molecule is traced, at any distance.
	Exact uint32
}
