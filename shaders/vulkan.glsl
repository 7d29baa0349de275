// What GLSL needs to read the shared sources. The CPU's counterpart is internal/device/embree/dialect.h.

#extension GL_EXT_buffer_reference : require
#extension GL_EXT_scalar_block_layout : require
#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require

// clang-format off
#define ARRAY(Name, Element, alignment) \
    layout(buffer_reference, scalar, buffer_reference_align = alignment) buffer Name { Element at[]; }
#define IS_NULL(array) (uint64_t(array) == 0UL)
#define NULL_OF(Name) Name(0UL)
#define IN(Type) in Type
#define OUT(Type) out Type
#define INOUT(Type) inout Type

layout(local_size_x = 64) in;

// A dispatch runs the job at an address, for the indices from first to before end.
layout(push_constant, scalar) uniform Dispatch { uint64_t address; uint first; uint end; } dispatch;
// clang-format on

#include "layout.glsl"
