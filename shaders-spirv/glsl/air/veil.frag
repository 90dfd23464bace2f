#version 450
// Lays clouds over the scenery and the sea that lie behind them, or a bank of fog over everything.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#define DEPTHS_SET 1
#include "common/opaque_depth.glsl"
#include "air/bank.glsl"
#include "air/haze.glsl"
#include "clouds/cloud_encoding.glsl"

layout(constant_id = 0) const bool IS_BANK = false;

layout(set = 0, binding = 5) uniform sampler2D cloud_distances;
layout(set = 1, binding = 2) uniform sampler2D clouds;

// `bank_halvings` says what the first three hold.
layout(push_constant) uniform VeilBank {
    vec4 placement;
    vec4 shape_m;
    vec4 layer;
    vec3 light;
} bank;

layout(location = 0) in vec3 view_ray;
layout(location = 0) out vec4 light;

// The sky's depth is 0, and is taken to be this so that its distance is finite.
const float MIN_DEPTH = 1e-7;
// Even in clear air a bank has only this fraction of its own light, and takes the rest from the haze.
const float BANK_LIGHT_FRACTION = 0.8;

// A heap is bright on top and grey below. This shades it where the ray enters its dome, or passes nearest.
float heap_shade(vec3 ray) {
    const float DOME_RADIUS = 0.75;
    vec2 eye_m = -complex_mul(bank.placement.xy, bank.placement.zw);
    vec2 heading = complex_mul(ray.xy, bank.placement.zw);
    float span_m = max(length(eye_m), 1.0);
    vec3 eye = place_in_heap(bank.shape_m, bank.layer, eye_m, frame.eye_height_m);
    vec3 ahead = place_in_heap(bank.shape_m, bank.layer, eye_m + heading * span_m, height_of_m(ray * span_m));
    vec3 direction = normalize(ahead - eye);
    float to_nearest = -dot(eye, direction);
    float half_chord = sqrt(max(DOME_RADIUS * DOME_RADIUS - dot(eye, eye) + to_nearest * to_nearest, 0.0));
    vec3 place = eye + direction * max(to_nearest - half_chord, 0.0);
    // A lump whose surface falls back with height faces the sky.
    float facing = billows(place + vec3(0.0, 0.0, 0.08)) - billows(place);
    return clamp(0.45 + 0.9 * place.z + 1.2 * facing, 0.3, 1.3);
}

void main() {
    float depth = opaque_depth(ivec2(gl_FragCoord.xy));
    float ray_length = length(view_ray);
    float distance_m = ray_length * frame.near_m / max(depth, MIN_DEPTH);
    if (IS_BANK) {
        vec3 ray = view_ray / ray_length;
        float opacity = 1.0 - exp2(-bank_halvings(bank.placement, bank.shape_m, bank.layer, ray, distance_m));
        // The haze lies before the bank, so a far bank takes on the haze's light.
        float to_bank_m = max(length(bank.placement.xy) - max(bank.shape_m.x, bank.shape_m.y), 0.0);
        float transmittance = transmittance_to(to_bank_m, air_at(bank.layer.y));
        vec3 own_light = bank.light * (bank.shape_m.z < 0.0 ? heap_shade(ray) : 1.0);
        light = vec4(mix(haze_light(ray), own_light, BANK_LIGHT_FRACTION * transmittance), 1.0) * opacity;
    } else {
        vec2 cloud_uv = sky_uv(view_ray);
        vec4 cloud = textureLod(clouds, cloud_uv, 0.0);
        // The sky has its clouds already.
        float in_front =
            depth > 0.0 ? cloud_fraction_before(textureLod(cloud_distances, cloud_uv, 0.0), distance_m) : 0.0;
        light = vec4(decode_cloud(cloud), cloud.a) * in_front;
    }
}
