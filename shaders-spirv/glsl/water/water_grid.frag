#version 450
// Notes which water each pixel sees. Far triangles are thinner than a pixel, so shading them here would shade most
// pixels many times over.
#extension GL_GOOGLE_include_directive : require
#include "water/seen_water.glsl"

layout(location = 0) in vec2 rest_m;
layout(location = 0) out vec2 seen_rest_m;

void main() {
    seen_rest_m = pack_seen_water(rest_m, vec2(0.0));
}
