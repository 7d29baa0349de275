#version 460

#extension GL_EXT_ray_query : require

#include "vulkan.glsl"

layout(constant_id = 0) const bool HAS_CELLS = true;
layout(constant_id = 1) const bool HAS_LINKS = true;
layout(constant_id = 2) const bool HAS_OUTLINES = true;
layout(constant_id = 3) const bool HAS_VOLUMES = true;

ARRAY(TraceJobArray, TraceJob, 8);
uint instant = 0u;
#define job TraceJobArray(dispatch.address).at[instant]
void chooseInstant(uint index) { instant = index; }

// clang-format off
#include "probe.glsl"
#include "rayquery.glsl"
#include "trace.glsl"
// clang-format on

void main() {
    uint index = dispatch.first + gl_GlobalInvocationID.x;
    if (index < dispatch.end) tracePixel(index);
}
