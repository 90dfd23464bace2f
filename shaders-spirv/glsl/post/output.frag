#version 450
// Lays a view's layers over one another, adds the bloom, and ends the eye model. Each band of rows is drawn by a
// pipeline that has only the layers in that band.
#extension GL_GOOGLE_include_directive : require
#define RECEIVES_TERMS
#include "common/math.glsl"
#include "post/layers.glsl"
#include "post/layers_terms.glsl"

layout(constant_id = 0) const bool HAS_SKY = true;
layout(constant_id = 1) const bool HAS_SEA = true;
layout(constant_id = 2) const bool HAS_FOREGROUND = true;
layout(constant_id = 3) const bool HAS_LIGHTS = true;
layout(constant_id = 4) const bool HAS_BLOOM = true;

layout(set = 2, binding = 0) uniform mediump sampler2D sqrt_bloom;

layout(location = 0) out vec4 display;

void main() {
    vec3 background = HAS_SKY ? textureLod(sky_layer, in_sky.xy / in_sky.z, 0.0).rgb : vec3(0.0);
    if (HAS_SEA) {
        vec4 sea = textureLod(sea_layer, uv, 0.0);
        background = sea.rgb + (1.0 - background_coverage(sea)) * background;
    }
    // Stretching smooths the background's own dither away, and plain rounding would then bias the haze's contrast.
    float dither = dither_noise(gl_FragCoord.xy) / BYTE_MAX;
    if (!HAS_FOREGROUND && !HAS_BLOOM) {
        display = vec4(background + dither, 1.0);
        return;
    }

    vec3 colour = from_display(background);
    if (HAS_FOREGROUND) {
        vec4 foreground = textureLod(foreground_layer, uv, 0.0);
        vec3 in_front = with_night_vision(white_balanced(foreground.rgb), rod_limit * foreground.a);
        // The cones see a light however dark the night.
        if (HAS_LIGHTS) in_front += textureLod(lights_layer, uv, 0.0).rgb;
        colour = whitened(in_front) + (1.0 - foreground.a) * colour;
    }
    if (HAS_BLOOM) {
        vec3 sqrt_glow = textureLod(sqrt_bloom, uv, 0.0).rgb;
        colour += sqrt_glow * sqrt_glow;
    }
    display = vec4(to_display(colour) + dither, 1.0);
}
