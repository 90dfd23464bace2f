#version 450
// A light, or its halo.
#extension GL_GOOGLE_include_directive : require
#include "lights/spot.glsl"

layout(location = 0) out vec4 light;

void main() {
    light = vec4(spot_light(), 0.0);
}
