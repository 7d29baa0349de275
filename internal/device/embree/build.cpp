// Builds Embree's hierarchies.

#include <cstring>

#include "bridge.h"

namespace {

bool copyBuffer(RTCGeometry geometry, RTCBufferType type, RTCFormat format, const void* data, size_t stride,
                size_t count) {
    void* buffer = rtcSetNewGeometryBuffer(geometry, type, 0, format, stride, count);
    if (buffer != nullptr) std::memcpy(buffer, data, stride * count);
    return buffer != nullptr;
}

RTCScene commit(RTCDevice device, RTCGeometry geometry, RTCSceneFlags flags, bool sound) {
    RTCScene scene = rtcNewScene(device);
    rtcSetSceneFlags(scene, flags);
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene, geometry);
    rtcReleaseGeometry(geometry);
    if (sound) rtcCommitScene(scene);
    if (rtcGetDeviceError(device) == RTC_ERROR_NONE && sound) return scene;
    rtcReleaseScene(scene);
    return nullptr;
}

void memberBounds(const RTCBoundsFunctionArguments* args) {
    const float* box = static_cast<const float*>(args->geometryUserPtr) + 6 * size_t(args->primID);
    *args->bounds_o = RTCBounds{box[0], box[1], box[2], 0.0f, box[3], box[4], box[5], 0.0f};
}

}  // namespace

RTCScene buildSpheres(RTCDevice device, const float* atoms, size_t count) {
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_SPHERE_POINT);
    bool sound = copyBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT4, atoms, 4 * sizeof(float), count);
    return commit(device, geometry, RTC_SCENE_FLAG_CONTEXT_FILTER_FUNCTION, sound);
}

// Members are user geometry and not Embree's instances, so that one that is absent or cut away is passed over before
// its atoms are touched. They also take a quarter of the memory.
RTCScene buildBlock(RTCDevice device, const float* boxes, size_t count) {
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_USER);
    rtcSetGeometryUserPrimitiveCount(geometry, unsigned(count));
    rtcSetGeometryUserData(geometry, const_cast<float*>(boxes));
    rtcSetGeometryBoundsFunction(geometry, memberBounds, nullptr);
    rtcSetGeometryIntersectFunction(geometry, intersectMember);
    rtcSetGeometryOccludedFunction(geometry, occludeMember);
    RTCScene scene = commit(device, geometry, RTC_SCENE_FLAG_NONE, true);
    if (scene != nullptr) rtcSetGeometryUserData(geometry, nullptr);  // the boxes belong to Go
    return scene;
}

RTCScene buildTriangles(RTCDevice device, const float* vertices, size_t vertexCount, const uint32_t* facets,
                        size_t facetCount) {
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    bool sound =
        copyBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, vertices, 3 * sizeof(float), vertexCount) &&
        copyBuffer(geometry, RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT3, facets, 4 * sizeof(uint32_t), facetCount);
    // Robust traversal lets no ray slip between two facets.
    return commit(device, geometry, RTC_SCENE_FLAG_ROBUST, sound);
}
