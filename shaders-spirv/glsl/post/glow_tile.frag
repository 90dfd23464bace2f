#version 450
// Marks the tiles of the view in which the bloom would change a pixel.
#extension GL_GOOGLE_include_directive : require
#include "common/math.glsl"

layout(set = 0, binding = 0) uniform mediump sampler2D sqrt_bloom;

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 is_glowing;

// A tile is eight texels of the bloom wide. These bilinear taps cover those and the one on each side.
const int TAPS = 5;
// The square of this is under half a level, even on black.
const float MIN_SQRT_GLOW = 3.0 / BYTE_MAX;

void main() {
    vec2 spacing = 2.0 / vec2(textureSize(sqrt_bloom, 0));
    vec3 brightest = vec3(0.0);
    for (int tap = 0; tap < TAPS * TAPS; tap++) {
        vec2 offset = vec2(tap % TAPS - TAPS / 2, tap / TAPS - TAPS / 2);
        brightest = max(brightest, textureLod(sqrt_bloom, uv + offset * spacing, 0.0).rgb);
    }
    is_glowing = vec4(max_component(brightest) > MIN_SQRT_GLOW);
}
