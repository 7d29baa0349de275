// The start of the trace kernel on Vulkan.

#extension GL_EXT_ray_query : require

#include "vulkan.glsl"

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
