#version 450
// Blurs along one axis, and halves the size along it.
#extension GL_GOOGLE_include_directive : require
#include "common/math.glsl"
#include "post/eye_model.glsl"

// The vertical pass comes last. It writes square roots, which keep eight bits from banding in the dark.
layout(constant_id = 0) const bool IS_VERTICAL = false;

layout(set = 0, binding = 0) uniform sampler2D source;

// It mirrors `BloomConstants` in src/render/post/bloom.rs.
layout(push_constant) uniform BloomConstants {
    float rod_limit;
} bloom;

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 glow;

// Five bilinear taps, whose weights add up to 1, come near to a Gaussian.
const float TAP_SPACING_TEXELS = 1.9;
const float CENTRE_WEIGHT = 0.4;
const float INNER_WEIGHT = 0.235;
const float OUTER_WEIGHT = 0.065;

vec3 tap(float texels) {
    vec2 offset = IS_VERTICAL ? vec2(0.0, texels) : vec2(texels, 0.0);
    return textureLod(source, uv + offset / vec2(textureSize(source, 0)), 0.0).rgb;
}

void main() {
    vec3 sum = CENTRE_WEIGHT * tap(0.0)
        + INNER_WEIGHT * (tap(-TAP_SPACING_TEXELS) + tap(TAP_SPACING_TEXELS))
        + OUTER_WEIGHT * (tap(-2.0 * TAP_SPACING_TEXELS) + tap(2.0 * TAP_SPACING_TEXELS));
    glow = vec4(IS_VERTICAL ? sqrt(with_night_vision(sum, bloom.rod_limit)) : sum, 0.0);
}
