#version 460

#include "vulkan.glsl"

ARRAY(PopulateJobArray, PopulateJob, 8);
#define job PopulateJobArray(dispatch.address).at[0]

#include "populate.glsl"

void main() {
    uint index = dispatch.first + gl_GlobalInvocationID.x;
    if (index < dispatch.end) populate(index);
}
