#version 450
// Shades each pixel of sea once. Waves too small for a pixel become roughness, so nothing sparkles.
#extension GL_GOOGLE_include_directive : require
#include "lib/frame.glsl"
#include "lib/haze.glsl"
#include "lib/mirror_map.glsl"
#include "lib/water.glsl"

layout(constant_id = 0) const int SHADED_CASCADES = 4;

layout(set = 1, binding = 2) uniform sampler2DArray slope_maps;
layout(set = 1, binding = 3) uniform sampler2D gust_map;
layout(set = 1, binding = 4) uniform sampler2D sky_mirror;
layout(set = 1, binding = 5, input_attachment_index = 0) uniform subpassInput seen_water;

// Without this, some drivers shade the sky too.
layout(early_fragment_tests) in;
layout(location = 0) in vec3 view_ray;
layout(location = 0) out vec4 light;

const float NO_WATER_M = 1e9;
// At its true brightness the sun's path would be one sheet of white on a display.
const float GLITTER_GAIN = 0.5;

// The mean slope of the waves in a pixel, east and north.
vec2 slope_at(vec2 rest_m, float footprint_level, float gust) {
    vec3 sum = vec3(0.0);
    // A gust raises the short waves at once and leaves the long ones.
    vec4 gains = vec4(1.0, 0.6 + 0.4 * gust, gust, gust);
    for (int cascade = 0; cascade < SHADED_CASCADES; cascade++) {
        vec3 position = vec3(tile_position(cascade, rest_m), cascade);
        sum += (textureLod(slope_maps, position, footprint_level + water.texel_levels[cascade]).xyz - 128.0 / 255.0) * gains[cascade];
    }
    sum *= water.slope_scale;
    // Water gathers at the crests, which steepens them and flattens the troughs.
    return complex_times(water.to_east_north, sum.xy) * (1.0 + sum.z + sum.z * sum.z);
}

// Schlick's form for a refractive index of 1.34.
float fresnel(float cosine) {
    float rest = 1.0 - cosine;
    float rest_sq = rest * rest;
    return 0.021 + 0.979 * rest_sq * rest_sq * rest;
}

// The radiance, for each unit of sunlight, of facets whose slopes are Gaussian, after Cox and Munk.
float glitter(vec3 ray, vec2 lean, float variance, float seen_cosine) {
    vec3 half_way = frame.to_key - ray;
    vec2 needed_lean = half_way.xy / max(half_way.z, 0.01);
    vec2 miss = needed_lean - lean;
    float sharpness = 1.0 / variance;
    // (1 - x / 16)^16 stands in for exp(-x).
    float share = max(1.0 - dot(miss, miss) * sharpness / 16.0, 0.0);
    share *= share;
    share *= share;
    share *= share;
    float secant_sq = 1.0 + dot(needed_lean, needed_lean);
    float density = share * share * sharpness * secant_sq * secant_sq;
    return fresnel(0.5 * length(half_way)) * density / (4.0 * PI * seen_cosine);
}

void main() {
    vec2 rest_m = subpassLoad(seen_water).xy;
    if (rest_m.x > NO_WATER_M) discard;

    vec3 ray = normalize(view_ray);
    vec2 level_m = complex_times(water.to_east_north, rest_m);
    float distance_m = length(vec3(level_m, frame.eye_height_m));
    vec2 earth_lean = level_m / frame.earth_radius_m;
    float grazing = abs(dot(ray.xy, earth_lean) + ray.z);

    // A pixel covers far more sea along the view than across it.
    float footprint_level = rough_log2(distance_m * frame.pixel_rad * max(water.least_footprint, 0.42 / (grazing + 0.003)));
    float gust = 0.45 + 1.1 * textureLod(gust_map, tile_position(GUST_TILE, rest_m), footprint_level + water.gust_level).r;
    vec2 lean = earth_lean - slope_at(rest_m, footprint_level, gust);
    vec3 normal = vec3(lean, 1.0) * inversesqrt(1.0 + dot(lean, lean));

    // The slopes that the pixel does not resolve. Of those facets, a low eye sees mostly the ones that lean towards it.
    float variance = clamp(water.roughness.x * footprint_level + water.roughness.y, water.roughness.z, water.roughness.w) * gust * gust;
    float cosine = -dot(ray, normal);
    float facing = max(cosine, 0.0);
    float seen_cosine = facing + 0.62 * variance * (1.0 - facing) / (0.7 * sqrt(variance) + facing);
    vec3 mirrored_ray = ray + 2.0 * cosine * normal;
    mirrored_ray.z += 2.0 * (seen_cosine - cosine);
    vec3 mirrored = textureLod(sky_mirror, mirror_map_position(mirrored_ray), 0.0).rgb;

    // A face that leans towards the sun lets more light in, and one that leans towards the eye lets more out.
    vec3 upwelling = water.body_light * max(1.0 + 2.0 * dot(lean, frame.to_key.xy - ray.xy), 0.4);
    vec3 colour = mix(upwelling, mirrored, fresnel(seen_cosine)) + GLITTER_GAIN * frame.key_light * glitter(ray, lean, variance, seen_cosine);
    colour = min(mix(haze_light(ray), colour, transmittance_to_sea(distance_m)), BRIGHTEST);

    float below_horizon = (frame.horizon_sine - ray.z) / frame.pixel_rad;
    float coverage = distance_m < 0.5 * frame.horizon_m ? 1.0 : saturate(below_horizon + 0.5);
    light = vec4(colour, 1.0) * coverage;
}
