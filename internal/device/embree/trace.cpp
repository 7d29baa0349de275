// The trace kernel on the CPU, with the queries of probe.glsl on Embree.

#include "bridge.h"
#include "dialect.h"

namespace {

thread_local const TraceJob *current;
#define job (*current)

#include "probe.glsl"

RTCScene sceneOf(uint64_t handle) { return reinterpret_cast<RTCScene>(handle); }

RTCRayHit rayHit(vec3 o, vec3 d, float end) {
    RTCRayHit both;
    both.ray = RTCRay{o.x, o.y, o.z, 0.0f, d.x, d.y, d.z, 0.0f, end, ~0u, 0u, 0u};
    both.hit.geomID = RTC_INVALID_GEOMETRY_ID;
    return both;
}

// Embree hands its context back to callbacks, which find the rest of these behind it.
struct BlockQuery {
    RTCIntersectContext context;
    const Probe *probe;
    Contact *contact;
    bool found;
};

struct ShapeQuery {
    RTCIntersectContext context;
    const Probe *probe;
    const Instance *instance;
    vec3 origin;
    vec3 direction;
    Contact *contact;
    bool found;
};

// siftAtom lets the shared test judge a sphere. A cap lies elsewhere than Embree's hit, so the search must go on.
void siftAtom(const RTCFilterFunctionNArguments *args) {
    auto &query = *reinterpret_cast<ShapeQuery *>(args->context);
    uint atom = RTCHitN_primID(args->hit, args->N, 0);
    bool met = meetAtom(*query.probe, *query.instance, atom, query.origin, query.direction, *query.contact);
    if (met) {
        query.contact->atom = atom;
        query.found = true;
    }
    if (!met || (!query.probe->anyHit && query.probe->sieve.cuts != 0u)) args->valid[0] = 0;
}

bool meetMember(const Probe &probe, uint index, Contact &contact) {
    if (!isPresent(probe, index)) return false;
    const Instance &instance = probe.block.instances.at[index];
    const Shape &shape = job.shapes.at[instance.shape];
    vec2 span = sphereSpan(instance.pose.position - probe.origin, shape.radius, probe.direction);
    if (span.y < 0.0f || span.x >= contact.t) return false;

    bool sift = instance.hidden != 0 || (shape.partCount > 1 && sifts(probe));
    if (!sift && sifts(probe)) {
        uint slices;
        if (partOpacity(probe, instance, 0u, slices) <= probe.threshold) return false;
        sift = slices != 0u;
    }
    ShapeQuery query{{}, &probe, &instance, turnBack(instance.pose.rotation, probe.origin - instance.pose.position),
                     turnBack(instance.pose.rotation, probe.direction), &contact, false};
    rtcInitIntersectContext(&query.context);
    if (sift) query.context.filter = siftAtom;
    // Embree knows a sliced atom only by its far wall, which may lie beyond the end.
    float end = sift && probe.sieve.cuts != 0u ? contact.t + 2.0f * shape.atomRadius : contact.t;
    RTCRayHit both = rayHit(query.origin, query.direction, end);
    if (probe.anyHit) {
        rtcOccluded1(sceneOf(shape.handle), &query.context, &both.ray);
        return both.ray.tfar < 0.0f;
    }
    rtcIntersect1(sceneOf(shape.handle), &query.context, &both);
    if (sift) {
        if (query.found) contact.instance = index;
        return query.found;
    }
    if (both.hit.geomID == RTC_INVALID_GEOMETRY_ID) return false;
    contact = Contact{both.ray.tfar, index, both.hit.primID, -1};
    return true;
}

bool queryBlock(const Probe &probe, Contact &contact) {
    BlockQuery query{{}, &probe, &contact, false};
    rtcInitIntersectContext(&query.context);
    RTCRayHit both = rayHit(probe.origin, probe.direction, contact.t);
    if (probe.anyHit) {
        rtcOccluded1(sceneOf(probe.block.handle), &query.context, &both.ray);
    } else {
        rtcIntersect1(sceneOf(probe.block.handle), &query.context, &both);
    }
    return query.found;
}

bool querySurface(uint64_t handle, vec3 origin, vec3 direction, Crossing &crossing) {
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    RTCRayHit both = rayHit(origin, direction, crossing.t);
    rtcIntersect1(sceneOf(handle), &context, &both);
    if (both.hit.geomID == RTC_INVALID_GEOMETRY_ID) return false;
    crossing = Crossing{both.ray.tfar, both.hit.primID, vec2(both.hit.u, both.hit.v)};
    return true;
}

#include "trace.glsl"

}  // namespace

void intersectMember(const RTCIntersectFunctionNArguments *args) {
    auto &query = *reinterpret_cast<BlockQuery *>(args->context);
    if (!meetMember(*query.probe, args->primID, *query.contact)) return;
    query.found = true;
    reinterpret_cast<RTCRayHit *>(args->rayhit)->ray.tfar = query.contact->t;
}

void occludeMember(const RTCOccludedFunctionNArguments *args) {
    auto &query = *reinterpret_cast<BlockQuery *>(args->context);
    if (!meetMember(*query.probe, args->primID, *query.contact)) return;
    query.found = true;
    reinterpret_cast<RTCRay *>(args->ray)->tfar = -INFINITY;
}

void runTrace(uintptr_t address, uint32_t first, uint32_t end) {
    current = reinterpret_cast<const TraceJob *>(address);
    for (uint32_t index = first; index < end; index++) tracePixel(index);
}
