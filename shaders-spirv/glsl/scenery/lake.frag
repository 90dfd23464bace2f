#version 450
// A tile of terrain with lakes, rivers or docks in it. They show those of the sea's waves that their fetch can raise.
#extension GL_GOOGLE_include_directive : require
#include "scenery/near_ground.glsl"
#include "water/slope_encoding.glsl"
#include "water/water_specular.glsl"

// It mirrors `LakeUniforms` in src/render/scenery/lakes.rs. water.glsl describes the members of the same names.
layout(set = 3, binding = 0) uniform LakeUniforms {
    // The gusts' map takes the place of the longest cascade.
    vec4 tiles[4];
    vec4 hidden_variance;
    vec2 to_east_north;
    // It is log2 of the peak wavelength after a fetch of one metre.
    float log2_unit_fetch_wavelength_m;
} lake;

layout(set = 3, binding = 1) uniform mediump sampler2DArray slope_maps;
layout(set = 3, binding = 2) uniform mediump sampler2D gust_map;

// It mirrors `FETCH_OCTAVES` in src/scenery/land/tile_samples.rs.
const float FETCH_OCTAVES = 20.0;
// It is sRGB, of water with some algae in it.
const vec3 LAKE_ALBEDO = vec3(0.11, 0.19, 0.22);
const float LAKE_ROUGHNESS = 0.3;

struct Ripples {
    // It is the opposite of the slope, towards east and north.
    vec2 tilt;
    float variance;
};

vec2 tile_uv(int tile, vec2 offset_m) {
    return lake.tiles[tile].xy + complex_mul(lake.tiles[tile].zw, offset_m);
}

Ripples ripples_at(Surface surface) {
    // A cascade's shortest waves are this many of its 128 texels long, and its longest this many octaves longer.
    const float SHORTEST_TEXELS = 3.9;
    const float BAND_OCTAVES = 2.5;
    const float CASCADE_TEXELS = 128.0;
    // Even a pond has this fraction of the finest ripples.
    const float MIN_RIPPLES = 0.3;
    // A lake lies in the lee of its shores, so its gusts are weaker than the open sea's.
    const float MIN_GUST = 0.25;
    const float FOOTPRINT_FRACTION = 0.42;
    const float MIN_GRAZING_SINE = 0.003;

    vec2 offset_m = complex_mul(lake.to_east_north * vec2(1.0, -1.0), position_m.xy);
    float stretch = max(1.0, FOOTPRINT_FRACTION / (abs(surface.ray.z) + MIN_GRAZING_SINE));
    float log2_footprint_m = log2(surface.distance_m * frame.pixel_rad * stretch);
    // By the JONSWAP laws, the peak wavelength grows as the fetch to the power of two thirds.
    float log2_peak_m = lake.log2_unit_fetch_wavelength_m + 2.0 / 3.0 * FETCH_OCTAVES * material.r;
    vec2 slope = vec2(0.0);
    for (int cascade = 1; cascade <= 3; cascade++) {
        float log2_texel_m = -log2(CASCADE_TEXELS * length(lake.tiles[cascade].zw));
        float raised = (log2_peak_m - log2_texel_m - log2(SHORTEST_TEXELS)) / BAND_OCTAVES;
        vec3 uvw = vec3(tile_uv(cascade, offset_m), cascade);
        slope += (textureLod(slope_maps, uvw, log2_footprint_m - log2_texel_m).xy - ZERO_SLOPE)
            * clamp(raised, cascade == 3 ? MIN_RIPPLES : 0.0, 1.0);
    }
    float gust = MIN_GUST + texture(gust_map, tile_uv(0, offset_m)).r;
    vec4 hidden = lake.hidden_variance;
    float variance = clamp(hidden.x * min(log2_footprint_m, log2_peak_m - 1.0) + hidden.y, hidden.z, hidden.w);
    return Ripples(complex_mul(lake.to_east_north, slope) * (-SLOPE_SCALE * gust), variance * gust * gust);
}

// Gives the light that leaves the water, as water_shade.frag does for the sea.
vec3 lake_light(Surface surface, Daylight daylight, float unshaded) {
    const float GLITTER_GAIN = 0.5;
    // It keeps the key light finite at the horizon.
    const float MIN_KEY_SINE = 0.02;

    Ripples ripples = ripples_at(surface);
    vec3 facet = normalize(vec3(ripples.tilt + position_m.xy / frame.earth_radius_m, 1.0));
    float cosine = -dot(surface.ray, facet);
    float seen = seen_cosine_of(max(cosine, 0.0), ripples.variance);
    vec3 mirrored_ray = surface.ray + 2.0 * cosine * facet + vec3(0.0, 0.0, 2.0 * (seen - cosine));
    vec3 upwelling = surface.albedo * (daylight.ambient + daylight.key * unshaded);
    vec3 key_light = daylight.key * (PI * unshaded * unshaded / max(to_key.z, MIN_KEY_SINE));
    return mix(upwelling, mirrored_sky(mirrored_ray), fresnel(seen))
        + key_light * (GLITTER_GAIN * glitter(surface.ray, ripples.tilt, ripples.variance, seen));
}

void main() {
    float lake_share = lake_share_or_occlusion;
    // The shore is one pixel wide.
    float water = saturate(0.5 + (lake_share - 0.5) / max(fwidth(lake_share), 1.0 / BYTE_MAX));
    vec4 paint = mix(near_ground(), vec4(LAKE_ALBEDO, LAKE_ROUGHNESS), water);
    Surface surface = surface_at(position_m, paint.rgb, 0.0, mix(normal, vec3(0.0, 0.0, 1.0), water), paint.a);
    float sunlit = sunlit_fraction();
    Daylight daylight = daylight_at(surface, height_m, sunlit);
    float unshaded = unshaded_fraction(sunlit);
    vec3 ashore = reflected_daylight(surface, daylight, unshaded) + sheen_of(daylight);
    write_lit(surface, daylight, mix(ashore, lake_light(surface, daylight, unshaded), water), vec3(0.0), paint.rgb);
}
