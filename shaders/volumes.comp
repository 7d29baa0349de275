#version 460

#define HAS_VOLUMES true
#include "tracemain.glsl"
