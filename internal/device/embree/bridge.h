// The C++ side of the CPU device, as Go calls it. Builds return null on failure.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "version.h"

#ifdef __cplusplus
extern "C" {
#endif

RTCScene buildSpheres(RTCDevice device, const float* atoms, size_t count);
// boxes holds the low and then the high corner of each member.
RTCScene buildBlock(RTCDevice device, const float* boxes, size_t count);
RTCScene buildTriangles(RTCDevice device, const float* vertices, size_t vertexCount, const uint32_t* facets,
                        size_t facetCount);

// The kernels run the indices from first to before end.
void runTrace(uintptr_t address, uint32_t first, uint32_t end);
void runPopulate(uintptr_t address, uint32_t first, uint32_t end);

// Embree calls these for each member of a block that a ray comes near.
void intersectMember(const struct RTCIntersectFunctionNArguments* args);
void occludeMember(const struct RTCOccludedFunctionNArguments* args);

#ifdef __cplusplus
}
#endif
