#version 450
// Does what water_grid.frag does, in a scenery with lowland. The sea's grid runs on above that, so where scenery shows
// the sea is put far behind it. Otherwise its depth would hide the lights, the glass and the rain there.
#extension GL_GOOGLE_include_directive : require
#include "water/seen_water.glsl"

// One of the sea's pixels spans this many of the scenery's.
layout(constant_id = 4) const float PIXEL_WIDTH = 1.0;

layout(set = 2, binding = 0) uniform sampler2D foreground;

layout(location = 0) in vec2 rest_m;
layout(location = 0) out vec2 seen_rest_m;

void main() {
    // Scaling the reversed depth keeps the waves in their order.
    const float BEHIND_SCENERY = 1e-6;
    ivec2 pixel = min(ivec2(gl_FragCoord.x * PIXEL_WIDTH, gl_FragCoord.y), textureSize(foreground, 0) - 1);
    gl_FragDepth = gl_FragCoord.z * (texelFetch(foreground, pixel, 0).a > 0.5 ? BEHIND_SCENERY : 1.0);
    seen_rest_m = pack_seen_water(rest_m, vec2(0.0));
}
