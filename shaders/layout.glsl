// Code generated from internal/kernel, which documents it. DO NOT EDIT.

const float FAR = 1e+30f;
const uint64_t KEY_MULTIPLIER = 0x9e3779b97f4a7c15UL;
const float SHADE_STEP = 0.00390625f;
const float EYES_APART = 0.866f;
const float EYES_MERGED = 0.966f;
const uint LEAF = 3u;
const uint PAGE_SHIFT = 2u;
const uint PATCH_SIDE = 8u;
const uint COAT_STEPS = 6u;
const uint COAT_TURNS = 4u;
const uint KEY_PROTEINS = 1u;
const uint KEY_LIPIDS = 2u;
const uint KEY_PAGE = 3u;
const uint KEY_BOX = 4u;
const uint KEY_COAT = 5u;
const uint KEY_FILL_COAT = 6u;
const uint STYLE_SHADED = 0u;
const uint STYLE_OCCLUSION = 1u;
const uint STYLE_FLAT = 2u;
const uint STYLE_ILLUSTRATIVE = 3u;
const uint PERSPECTIVE = 0u;
const uint ORTHOGRAPHIC = 1u;
const uint EQUIRECT = 2u;
const uint CYLINDER = 3u;
const uint CUBEMAP = 4u;
const uint DOME = 5u;
const uint WALL = 6u;

struct Pixel {
    uint64_t missing;
    vec3 light;
    vec3 open;
    vec3 normal;
    float depth;
    float solid;
    float cover;
    float grit;
    float facing;
    float unlit;
    float sky;
    uint species;
    uint done;
};

ARRAY(PixelArray, Pixel, 8);

struct Atom {
    vec3 position;
    float radius;
};

ARRAY(AtomArray, Atom, 4);

struct Paint {
    uint color;
    uint blurred;
    vec3 outward;
};

ARRAY(PaintArray, Paint, 4);

struct Part {
    vec3 centre;
    vec3 facing;
    uint species;
    float sheer;
    float size;
};

ARRAY(PartArray, Part, 4);

struct Shape {
    uint64_t handle;
    AtomArray atoms;
    PaintArray paints;
    PartArray parts;
    uint partCount;
    float radius;
    float atomRadius;
    uint sheer;
};

ARRAY(ShapeArray, Shape, 8);

struct Node {
    vec3 low;
    vec3 high;
    uint index;
    uint axis;
};

ARRAY(NodeArray, Node, 4);

struct Pose {
    vec4 rotation;
    vec3 position;
};

struct Extent {
    Pose pose;
    vec3 low;
    vec3 high;
};

struct Instance {
    Pose pose;
    uint shape;
    uint64_t hidden;
};

ARRAY(InstanceArray, Instance, 8);

struct Block {
    uint64_t handle;
    InstanceArray instances;
};

ARRAY(ExtentArray, Extent, 4);

struct Chart {
    Pose pose;
    uint seed;
};

ARRAY(ChartArray, Chart, 4);

ARRAY(Vec3Array, vec3, 4);

struct Facet {
    uint a;
    uint b;
    uint c;
    uint chart;
};

ARRAY(FacetArray, Facet, 4);

struct Surface {
    uint64_t handle;
    Vec3Array vertices;
    Vec3Array normals;
    FacetArray facets;
};

struct Membrane {
    NodeArray nodes;
    ExtentArray cells;
    ChartArray charts;
    Surface middle;
    Surface faces;
    uint owner;
    uint lipid;
    vec3 color;
    float lipidLimit;
    float proteinLimit;
    uint hasLipids;
    uint hasProteins;
    float margin;
    uint cuts;
    float sheer;
};

ARRAY(MembraneArray, Membrane, 8);

struct Lattice {
    Block block;
    Surface wall;
    Pose pose;
    ivec3 base;
    vec3 size;
    float margin;
    uint cuts;
    uint owner;
    float limit;
    uint unbroken;
    float haze;
    float horizon;
    uint species;
    uint padding132;
};

ARRAY(LatticeArray, Lattice, 8);

struct Placement {
    Extent extent;
    uint cuts;
    Block block;
    MembraneArray membrane;
    LatticeArray lattice;
    float clear;
    float fillClear;
};

ARRAY(PlacementArray, Placement, 8);

ARRAY(UintArray, uint, 4);

struct Cut {
    UintArray species;
    vec3 point;
    float radius;
    vec3 normal;
    uint slices;
};

ARRAY(CutArray, Cut, 8);

struct Coat {
    Vec3Array ambient;
    Vec3Array direct;
    Vec3Array grain;
    vec2 period;
    uint texels;
    uint tiles;
};

ARRAY(CoatArray, Coat, 8);

struct Slot {
    uint64_t key;
    Block block;
    UintArray bits;
    CoatArray coat;
    uint64_t empty;
    uint64_t full;
    uint used;
    uint padding60;
};

ARRAY(SlotArray, Slot, 8);

struct Panel {
    vec2 low;
    vec2 high;
    vec3 origin;
    vec3 perA;
    vec3 perB;
    vec3 baseline;
};

ARRAY(PanelArray, Panel, 4);

struct Lens {
    PanelArray panels;
    UintArray cover;
    uint panelCount;
    uint projection;
    vec3 eye;
    vec3 forward;
    vec3 right;
    vec3 up;
    vec2 angles;
    vec3 pole;
    uint width;
    uint height;
    float footprint;
    float spread;
    float shift;
    float aperture;
    float focus;
};

struct Look {
    uint style;
    vec3 light;
    vec3 vertical;
    float ambient;
    float key;
    float reach;
    float reachSlope;
    float shadowReach;
    float fog;
    float fogStart;
    float fogDepth;
    float line;
};

struct TraceJob {
    PixelArray pixels;
    ShapeArray shapes;
    NodeArray nodes;
    PlacementArray placements;
    PlacementArray medium;
    CutArray cuts;
    SlotArray slots;
    uint slotMask;
    uint stamp;
    Lens lens;
    Look look;
    uint left;
    uint top;
    uint width;
    uint height;
    uint seed;
    uint samples;
    uint passes;
    uint cameraRays;
    uint burst;
    uint exact;
    uint instants;
    uint padding292;
};

ARRAY(PoseArray, Pose, 4);

struct Slope {
    vec4 a;
    vec4 b;
    vec4 c;
    vec3 normalA;
    vec3 normalB;
    vec3 normalC;
    vec3 plane;
    vec2 low;
    vec2 high;
};

ARRAY(SlopeArray, Slope, 4);

struct Sprout {
    Pose pose;
    int seed;
    float outside;
};

ARRAY(SproutArray, Sprout, 4);

struct PopulateJob {
    PoseArray seeds;
    UintArray firstSeeds;
    SlopeArray slopes;
    UintArray listed;
    UintArray firstListed;
    SproutArray sprouts;
    vec2 size;
    vec2 corner;
    vec2 tileSize;
    float margin;
    uint tiles;
    uint chartSeed;
    int firstColumn;
    int firstRow;
    uint columns;
    uint mostSeeds;
    uint binColumns;
    uint binRows;
    uint padding108;
};
