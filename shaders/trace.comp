#version 460
#extension GL_EXT_ray_query : require

#include "vulkan.glsl"

ARRAY(TraceJobArray, TraceJob, 8);
#define job TraceJobArray(dispatch.job).at[0]

// clang-format off
#include "probe.glsl"
#include "rayquery.glsl"
#include "trace.glsl"
// clang-format on

void main() {
    uint index = dispatch.first + gl_GlobalInvocationID.x;
    if (index < dispatch.end) tracePixel(index);
}
