#version 460

// Without the code for volumes, the kernel needs fewer registers, and a driver compiles it far sooner.
#define HAS_VOLUMES false
#include "tracemain.glsl"
