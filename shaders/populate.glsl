// Lays the molecules of tiles on a membrane cell: each invocation takes one seed of one tile from (u, v) to the
// surface.

#include "vector.glsl"
#include "wang.glsl"

// The host decides, in double precision, which cell owns a seed on a border. So this much more is laid, in Å.
const float BORDER = 0.5f;

float insideEdge(vec4 edge, vec2 uv) { return edge.x * uv.x + edge.y * uv.y + edge.z; }

// outsideSlope is negative over the triangle. The bounds matter past a sharp corner, where all edges' lines are near.
float outsideSlope(IN(Slope) slope, vec2 uv) {
    vec2 off = max(slope.low - uv, uv - slope.high);
    float inside = min(insideEdge(slope.a, uv), min(insideEdge(slope.b, uv), insideEdge(slope.c, uv)));
    return max(-inside, max(off.x, off.y));
}

// nearestSlope returns how far outside it the point is, or FAR if there is none.
float nearestSlope(vec2 uv, OUT(uint) nearest) {
    vec2 bins = vec2(float(job.binColumns), float(job.binRows));
    uvec2 at = uvec2(clamp(uv / job.size * bins, vec2(0.0f), bins - 1.0f));
    uint bin = at.y * job.binColumns + at.x;
    float least = FAR;
    nearest = 0u;
    for (uint i = job.firstListed.at[bin]; i < job.firstListed.at[bin + 1u] && least >= 0.0f; i++) {
        float outside = outsideSlope(job.slopes.at[job.listed.at[i]], uv);
        if (outside < least) {
            least = outside;
            nearest = job.listed.at[i];
        }
    }
    return least;
}

// normalOver holds the normal steady beyond the triangle's edges.
vec3 normalOver(IN(Slope) slope, vec2 uv) {
    return normalize(max(insideEdge(slope.a, uv), 0.0f) * slope.a.w * slope.normalA +
                     max(insideEdge(slope.b, uv), 0.0f) * slope.b.w * slope.normalB +
                     max(insideEdge(slope.c, uv), 0.0f) * slope.c.w * slope.normalC);
}

void populate(uint index) {
    job.sprouts.at[index].seed = -1;
    uint place = index / job.mostSeeds;
    ivec2 at = ivec2(int(place % job.columns), int(place / job.columns));
    uint tile = job.tiles > 1u ? wangTile(job.chartSeed, ivec2(job.firstColumn, job.firstRow) + at) : 0u;
    uint number = job.firstSeeds.at[tile] + index % job.mostSeeds;
    if (number >= job.firstSeeds.at[tile + 1u]) return;

    Pose seed = job.seeds.at[number];
    vec2 uv = job.corner + vec2(at) * job.tileSize + vec2(seed.position.x, seed.position.y);
    if (min(uv.x, uv.y) < -BORDER || max(uv.x - job.size.x, uv.y - job.size.y) > BORDER) return;
    uint nearest;
    float outside = nearestSlope(uv, nearest);
    if (outside > job.margin) return;

    // The shortest turn from Z to the normal is the one that agrees best with the projection, so that neighbours
    // keep their bearings.
    Slope slope = job.slopes.at[nearest];
    vec3 normal = normalOver(slope, uv);
    vec4 stand = normalize(vec4(-normal.y, normal.x, 0.0f, 1.0f + normal.z));
    Sprout sprout;
    sprout.pose.rotation = compose(stand, seed.rotation);
    sprout.pose.position = vec3(uv, dot(slope.plane, vec3(uv, 1.0f))) + seed.position.z * normal;
    sprout.seed = int(number);
    sprout.outside = outside;
    job.sprouts.at[index] = sprout;
}
