// The trace kernel on the CPU, with the queries of probe.glsl on Embree.

#include "bridge.h"
#include "dialect.h"

// GLSL passes vectors by value, which is slow unless every call is inlined, as a GPU's compiler would do.
#define FLAT __attribute__((flatten))

namespace {

thread_local const TraceJob *instants, *current;
#define job (*current)
void chooseInstant(uint index) { current = instants + index; }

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
    const Probe* probe;
    Contact* contact;
    bool found;
};

struct ShapeQuery {
    RTCIntersectContext context;
    const Probe* probe;
    const Instance* instance;
    vec3 origin;
    vec3 direction;
    Contact* contact;
    bool sifted;  // more than the hidden bits may take a part away
    bool found;
};

// siftAtom rejects the atoms of the parts that are not there.
FLAT void siftAtom(const RTCFilterFunctionNArguments* args) {
    const auto& query = *reinterpret_cast<ShapeQuery*>(args->context);
    uint part = partOf(*query.instance, RTCHitN_primID(args->hit, args->N, 0));
    uint slices;
    if (query.sifted ? partOpacity(*query.probe, *query.instance, part, slices) <= query.probe->threshold
                     : (query.instance->hidden >> part & 1) != 0) {
        args->valid[0] = 0;
    }
}

// sliceAtom lets the shared test judge a sphere. A cap lies elsewhere than Embree's hit, so the search must go on.
FLAT void sliceAtom(const RTCFilterFunctionNArguments* args) {
    auto& query = *reinterpret_cast<ShapeQuery*>(args->context);
    uint atom = RTCHitN_primID(args->hit, args->N, 0);
    bool met = meetAtom(*query.probe, *query.instance, atom, query.origin, query.direction, *query.contact);
    if (met) {
        query.contact->atom = atom;
        query.found = true;
    }
    if (!met || !query.probe->anyHit) args->valid[0] = 0;
}

// chooseFilter picks the cheapest test that an instance's atoms need, and returns false if none of them is there.
bool chooseFilter(ShapeQuery& query, const Shape& shape) {
    const Probe& probe = *query.probe;
    const Instance& instance = *query.instance;
    if (instance.hidden != 0) query.context.filter = siftAtom;
    if (!sifts(probe) && shape.sheer == 0u) return true;
    uint slices = 0u;
    if (shape.partCount == 1) {
        if (partOpacity(probe, instance, 0u, slices) <= probe.threshold) return false;
    } else {
        Sieve own =
            narrow(probe.sieve, probe.pose.position + turn(probe.pose.rotation, instance.pose.position), shape.radius);
        query.sifted = shape.sheer != 0u || own.cuts != 0u || own.clear > 0.0f || own.haze < FAR;
        if (query.sifted) query.context.filter = siftAtom;
        for (uint left = own.cuts; left != 0u; left &= left - 1u) slices |= job.cuts.at[findLSB(left)].slices;
    }
    if (slices != 0u) query.context.filter = sliceAtom;
    return true;
}

bool meetMember(const Probe& probe, uint index, Contact& contact) {
    if (!isPresent(probe, index)) return false;
    const Instance& instance = probe.block.instances.at[index];
    const Shape& shape = job.shapes.at[instance.shape];
    vec2 span = sphereSpan(instance.pose.position - probe.origin, shape.radius, probe.direction);
    if (span.y < 0.0f || span.x >= contact.t) return false;

    ShapeQuery query{{},
                     &probe,
                     &instance,
                     turnBack(instance.pose.rotation, probe.origin - instance.pose.position),
                     turnBack(instance.pose.rotation, probe.direction),
                     &contact,
                     false,
                     false};
    rtcInitIntersectContext(&query.context);
    if (!chooseFilter(query, shape)) return false;
    bool sliced = query.context.filter == sliceAtom;
    // Embree knows a sliced atom only by its far wall, which may lie beyond the end.
    RTCRayHit both = rayHit(query.origin, query.direction, sliced ? contact.t + 2.0f * shape.atomRadius : contact.t);
    if (probe.anyHit) {
        rtcOccluded1(sceneOf(shape.handle), &query.context, &both.ray);
        return both.ray.tfar < 0.0f;
    }
    rtcIntersect1(sceneOf(shape.handle), &query.context, &both);
    if (query.found) {
        contact.instance = index;
    } else if (both.hit.geomID != RTC_INVALID_GEOMETRY_ID) {
        contact = Contact{both.ray.tfar, index, both.hit.primID, -1};
    } else {
        return false;
    }
    return true;
}

bool queryBlock(const Probe& probe, Contact& contact) {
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

bool querySurface(uint64_t handle, vec3 origin, vec3 direction, Crossing& crossing) {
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

FLAT void intersectMember(const RTCIntersectFunctionNArguments* args) {
    auto& query = *reinterpret_cast<BlockQuery*>(args->context);
    if (!meetMember(*query.probe, args->primID, *query.contact)) return;
    query.found = true;
    reinterpret_cast<RTCRayHit*>(args->rayhit)->ray.tfar = query.contact->t;
}

FLAT void occludeMember(const RTCOccludedFunctionNArguments* args) {
    auto& query = *reinterpret_cast<BlockQuery*>(args->context);
    if (!meetMember(*query.probe, args->primID, *query.contact)) return;
    query.found = true;
    reinterpret_cast<RTCRay*>(args->ray)->tfar = -INFINITY;
}

FLAT void runTrace(uintptr_t address, uint32_t first, uint32_t end) {
    current = instants = reinterpret_cast<const TraceJob*>(address);
    for (uint32_t index = first; index < end; index++) tracePixel(index);
}
