#version 450
// One shape of an effect. All kinds share a pipeline, so that they can be drawn in one list from far to near.
#extension GL_GOOGLE_include_directive : require
#include "common/math.glsl"
#define PASSED in
#include "effects/shape.glsl"

layout(set = 1, binding = 0) uniform sampler2D scenery_depths;
layout(set = 1, binding = 1) uniform sampler2D water_depths;
// The clouds' noise. It holds billows, their slope along x and y, and smooth noise, each about 0.5.
layout(set = 1, binding = 2) uniform sampler2D noise_map;

layout(location = 0) out vec4 light;

// It mirrors `CLOUD_NOISE_TEXELS`.
const float NOISE_TEXELS = 256.0;
// The sky's depth is 0, and is taken to be this so that its distance is finite.
const float MIN_DEPTH = 1e-7;

// Gives the noise about 0. `pixel_uv` is the size of a pixel in the map.
vec4 noise_at(vec2 uv, float pixel_uv) {
    return textureLod(noise_map, uv, max(approx_log2(pixel_uv * NOISE_TEXELS), 0.0)) - 0.5;
}

#include "effects/glow.glsl"
#include "effects/smoke.glsl"
#include "effects/strand.glsl"
#include "effects/wash.glsl"

void main() {
    int kind = int(axis_kind.w);
    if (kind <= FLAME && dot(in_shape, in_shape) > 1.0) discard;
    vec2 uv = gl_FragCoord.xy * view.xy;
    float scenery_depth = textureLod(scenery_depths, uv, 0.0).r;
    float water_depth = textureLod(water_depths, uv, 0.0).r;
    float distance_m = length(view_ray);
    float surface_m = distance_m * gl_FragCoord.w * view.z / max(max(scenery_depth, water_depth), MIN_DEPTH);
    float pixel_m = view.w * distance_m;
    if (kind == PUFF) {
        light = puff(surface_m - distance_m, pixel_m);
    } else if (kind == FLAME) {
        light = flame(surface_m - distance_m, pixel_m);
    } else if (kind == STRAND) {
        light = strand(surface_m - distance_m, pixel_m);
    } else if (kind == GLOW) {
        light = vec4(lamp_glow(view_ray / distance_m, surface_m, water_depth > scenery_depth), 0.0);
    } else {
        light = water_depth > scenery_depth ? wash(view_ray / distance_m, surface_m) : vec4(0.0);
    }
}
