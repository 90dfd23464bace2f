#version 450
// Does for a ship's waves what water_grid.frag does for the sea.
#extension GL_GOOGLE_include_directive : require
#include "water/seen_water.glsl"

layout(location = 0) in vec2 rest_m;
layout(location = 1) in vec2 foam_rise;
layout(location = 0) out vec2 seen_rest_m;

void main() {
    seen_rest_m = pack_seen_water(rest_m, foam_rise);
}
