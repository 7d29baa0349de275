// What C++ needs to read the kernels' sources. Vulkan's counterpart is shaders/vulkan.glsl.
#pragma once

#include <cstdint>
#include <glm/glm.hpp>

#define ARRAY(Name, Element, alignment) \
    struct Name {                       \
        Element* at;                    \
    }
#define IS_NULL(array) ((array).at == nullptr)
#define NULL_OF(Name) (Name{nullptr})
#define IN(Type) const Type&
#define OUT(Type) Type&
#define INOUT(Type) Type&

using namespace glm;

// GLM's own versions of these count bits one by one.
inline int findLSB(uint x) { return x == 0 ? -1 : __builtin_ctz(x); }
inline int findMSB(uint x) { return x == 0 ? -1 : 31 - __builtin_clz(x); }
inline uint bitfieldReverse(uint x) {
    x = __builtin_bswap32(x);
    x = (x & 0x0f0f0f0fu) << 4 | (x >> 4 & 0x0f0f0f0fu);
    x = (x & 0x33333333u) << 2 | (x >> 2 & 0x33333333u);
    return (x & 0x55555555u) << 1 | (x >> 1 & 0x55555555u);
}

#include "layout.glsl"
