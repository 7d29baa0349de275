// What the devices' queries share. After this file, a device defines
//
//   bool queryBlock(IN(Probe) probe, INOUT(Contact) contact)
//   bool querySurface(uint64_t handle, vec3 origin, vec3 direction, INOUT(Crossing) crossing)
//
// Each looks from 0 to the t that it is given, and on finding something nearer fills in the rest and returns true.

// clang-format off
#include "vector.glsl"
#include "cut.glsl"
// clang-format on

// Probe is a ray as one block sees it.
struct Probe {
    Block block;
    UintArray bits;  // one for each instance that is present; null for all
    vec3 origin;
    vec3 direction;
    Pose pose;  // from the block to the view
    Sieve sieve;
    float threshold;  // molecules no more opaque than this are not there
    bool anyHit;      // any contact will do, and only the result counts
};

struct Contact {
    float t;
    uint instance;
    uint atom;
    int cap;  // the cut whose face was met, or -1
};

struct Crossing {
    float t;
    uint facet;
    vec2 weights;  // of the corners b and c
};

// Where atoms overlap in a slice, each cap sinks this far towards its rim, so that the nearest atom's shows.
const float CAP_SAG = 0.01f;

bool isPresent(IN(Probe) probe, uint instance) {
    return IS_NULL(probe.bits) || (probe.bits.at[instance >> 5] >> (instance & 31u) & 1u) != 0u;
}

bool sifts(IN(Probe) probe) { return probe.sieve.cuts != 0u || probe.sieve.clear > 0.0f || probe.sieve.haze < FAR; }

// partOpacity is opacityOf for one molecule of an instance.
float partOpacity(IN(Probe) probe, IN(Instance) instance, uint part, OUT(uint) slices) {
    slices = 0u;
    if ((instance.hidden >> part & 1UL) != 0UL) return 0.0f;
    if (!sifts(probe) && job.shapes.at[instance.shape].sheer == 0u) return 1.0f;
    Part own = job.shapes.at[instance.shape].parts.at[part];
    vec3 centre = instance.pose.position + turn(instance.pose.rotation, own.centre);
    float radius = job.shapes.at[instance.shape].radius + length(own.centre);
    centre = probe.pose.position + turn(probe.pose.rotation, centre);
    return (1.0f - own.sheer) * opacityOf(probe.sieve, centre, radius, own.species, slices);
}

uint partOf(IN(Instance) instance, uint atom) { return job.shapes.at[instance.shape].paints.at[atom].color >> 24; }

// meetAtom tests one atom of a present instance against the probe, given in the shape's frame too. If the atom is
// nearer than contact, it sets that one's t and cap.
bool meetAtom(IN(Probe) probe, IN(Instance) instance, uint atom, vec3 origin, vec3 direction, INOUT(Contact) contact) {
    Atom sphere = job.shapes.at[instance.shape].atoms.at[atom];
    vec2 span = sphereSpan(sphere.position - origin, sphere.radius, direction);
    if (span.y < 0.0f || span.x >= contact.t) return false;
    uint slices;
    if (partOpacity(probe, instance, partOf(instance, atom), slices) <= probe.threshold) return false;
    float t = span.x < 0.0f ? span.y : span.x;
    int cap = -1;
    if (slices != 0u) {
        vec3 from = probe.pose.position + turn(probe.pose.rotation, probe.origin);
        float kept = skipCuts(slices, from, turn(probe.pose.rotation, probe.direction), 0.0f, max(span.x, 0.0f), cap);
        if (kept >= span.y) return false;
        if (cap >= 0) {
            vec3 gap = (origin + kept * direction - sphere.position) / sphere.radius;
            t = kept + CAP_SAG * dot(gap, gap);
        }
    }
    if (t >= contact.t) return false;
    contact.t = t;
    contact.cap = cap;
    return true;
}
