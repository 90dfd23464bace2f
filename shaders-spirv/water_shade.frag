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

layout(location = 0) out vec4 light;

const float NO_WATER_M = 1e9;
const float FOAM_ALBEDO = 0.6;

struct Facet {
    vec2 slope;
    float squeeze;
    // Of the slopes that the pixel does not resolve, both axes together.
    float variance;
};

Facet facet_at(vec2 rest_m, float footprint_level, float gust) {
    vec3 sum = vec3(0.0);
    vec4 levels = footprint_level + water.texel_levels;
    vec4 gains = vec4(1.0, mix(1.0, gust, 0.4), gust, gust);
    for (int cascade = 0; cascade < SHADED_CASCADES; cascade++) {
        vec3 position = vec3(tile_position(cascade, rest_m), cascade);
        sum += (textureLod(slope_maps, position, levels[cascade]).xyz - 128.0 / 255.0) * gains[cascade];
    }
    sum *= water.slope_range * 255.0 / 127.0;
    vec4 lost = clamp(0.25 + 0.25 * levels, 0.0, 1.0);
    lost = max(lost, step(float(SHADED_CASCADES), vec4(0.0, 1.0, 2.0, 3.0)));
    float variance = dot(lost * gains * gains, water.slope_variances) + water.capillary_variance * gust * gust;
    // Water gathers at the crests, which steepens them and flattens the troughs.
    return Facet(complex_times(water.to_east_north, sum.xy) / max(1.0 - sum.z, 0.5), sum.z, variance);
}

// Schlick's form for a refractive index of 1.34.
float fresnel(float cosine) {
    float rest = 1.0 - cosine;
    return 0.021 + 0.979 * rest * rest * rest * rest * rest;
}

// The sun on facets whose slopes are Gaussian, after Cox and Munk.
vec3 glitter(vec3 ray, vec3 normal, float variance, float facing) {
    vec3 half_way = normalize(frame.to_sun - ray);
    float aligned = max(dot(half_way, normal), 0.05);
    float inverse_sq = 1.0 / (aligned * aligned);
    float density = exp((1.0 - inverse_sq) / variance) * inverse_sq * inverse_sq / (PI * variance);
    float lit = saturate(dot(normal, frame.to_sun) * 8.0 + 0.5);
    return frame.sun_light * (fresnel(dot(half_way, frame.to_sun)) * density * lit / (4.0 * facing));
}

void main() {
    vec2 rest_m = subpassLoad(seen_water).xy;
    if (rest_m.x > NO_WATER_M) discard;

    vec3 ray = normalize(pixel_ray(gl_FragCoord.xy));
    vec2 level_m = complex_times(water.to_east_north, rest_m);
    float distance_m = length(vec3(level_m, frame.eye_height_m));
    vec2 tilt = level_m / frame.earth_radius_m;
    float grazing = max(-dot(ray, vec3(tilt, 1.0)), 1e-4);

    // A pixel covers far more sea along the view than across it.
    float across_m = distance_m * frame.pixel_rad;
    float footprint_level = log2(across_m * max(1.0, 0.35 / (grazing + 0.004)));
    float gust = 1.0 + 1.1 * (textureLod(gust_map, tile_position(GUST_TILE, rest_m), footprint_level + water.gust_level).r - 0.5);
    Facet facet = facet_at(rest_m, footprint_level, gust);

    vec3 normal = normalize(vec3(tilt - facet.slope, 1.0));
    // Of the unresolved facets, a low eye sees mostly those that lean towards it.
    float spread = sqrt(0.5 * facet.variance);
    float cosine = -dot(ray, normal);
    float facing = 0.5 * (cosine + sqrt(cosine * cosine + 3.0 * spread * spread));
    float seen_cosine = min(max(cosine, 0.0) + 1.25 * spread * spread / (spread + max(cosine, 0.0)), 1.0);
    vec3 seen_normal = normalize(normal - ray * (seen_cosine - cosine));
    float reflectance = fresnel(seen_cosine);
    vec3 mirrored = textureLod(sky_mirror, mirror_map_position(reflect(ray, seen_normal)), 0.0).rgb;

    vec3 irradiance = frame.diffuse_light + frame.sun_light * max(dot(normal, frame.to_sun), 0.0);
    vec3 colour = mix(water.body_albedo * irradiance / PI, mirrored, reflectance) + glitter(ray, normal, facet.variance, facing);
    float foam = saturate((facet.squeeze - water.foam_squeeze) * 12.0);
    colour = mix(colour, FOAM_ALBEDO / PI * irradiance, foam);
    colour = min(mix(haze_light(ray), colour, transmittance_to_sea(distance_m)), BRIGHTEST);

    float below_horizon = (frame.horizon_sine - ray.z) / frame.pixel_rad;
    float coverage = distance_m < 0.5 * frame.horizon_m ? 1.0 : saturate(below_horizon + 0.5);
    light = vec4(colour, 1.0) * coverage;
}
