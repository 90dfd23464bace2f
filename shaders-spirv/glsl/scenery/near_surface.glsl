// Lights an opaque surface pixel by pixel. Its fragment shader ends in `write_surface` or `write_lit`.

#define RECEIVES_TERMS
#include "common/frame.glsl"
#include "scenery/near_varyings.glsl"
#include "scenery/surface.glsl"
#include "scenery/daylight.glsl"
#include "scenery/opaque_outputs.glsl"
#include "scenery/far_shadows.glsl"
#include "water/bed_encoding.glsl"
#include "water/sky_mirror.glsl"

layout(set = 2, binding = 1) uniform sampler2D shadow_map;
#include "scenery/shadow.glsl"
layout(set = 2, binding = 4) uniform mediump sampler2D sky_mirror;

// Gives the fraction of the key light that passes the clouds and the hills.
float sunlit_fraction() {
    float past_hills = IS_GROUND ? land_visibility(land_shadow_point(position_m)) : saturate(over_hills);
    return sunlit_at(in_cloud_shadows, mean_sunlit) * (HAS_FAR_SHADOWS ? past_hills : 1.0);
}

// Gives the fraction of the key light that passes the models too.
float unshaded_fraction(float sunlit) {
    float past_town = town_visibility(vec4(in_town_shadows, town_shadow_weight(position_m)));
    return sunlit * (IS_CLOSE ? shadow_visibility(in_shadow_map, past_town) : past_town);
}

vec3 mirrored_sky(vec3 ray) {
    vec3 texel = textureLod(sky_mirror, sky_mirror_uv(ray), 0.0).rgb;
    return texel * texel * sky_mirror_range();
}

// Gives the sky and the ground that it mirrors. The rougher it is, the more they blur into the ambient light.
vec3 surroundings(Surface surface, Daylight daylight) {
    // The ground fades into the horizon's haze over this sine, which is empirical.
    const float HAZY_SINE = 0.25;
    vec3 ray = reflect(surface.ray, surface.normal);
    vec3 sharp = mix(daylight.ground, mirrored_sky(ray), saturate(1.0 + ray.z / HAZY_SINE));
    return mix(sharp, daylight.ambient, smoothstep(0.1, 0.9, surface.roughness));
}

// `reflected` is the light that leaves the surface, but for its sheen. `albedo` is sRGB, and is for the lamps.
void write_lit(Surface surface, Daylight daylight, vec3 reflected, vec3 sheen, vec3 albedo) {
    if (IS_BED) {
        light = vec4(min(reflected, MAX_LIGHT), surface.distance_m * BED_ALPHA_PER_M);
        return;
    }
    vec3 seen = min(mix(daylight.haze, reflected + sheen, daylight.transmittance), MAX_LIGHT);
    write_outputs(seen, albedo, surface.normal, surface.roughness, over_trough_m, last_px);
}

#ifndef MAPPED_VARYINGS
// `albedo` is sRGB.
void write_surface(vec3 albedo, float glow, float roughness) {
    Surface surface = surface_at(position_m, albedo, glow, normal, roughness);
    float sunlit = sunlit_fraction();
    Daylight daylight = daylight_at(surface, height_m, sunlit);
    if (MIRRORS_CLOUDS && !IS_GROUND && !IS_CUTOUT) daylight.mirrored = surroundings(surface, daylight);
    if (!IS_TERRAIN) daylight = occluded(daylight, saturate(lake_share_or_occlusion));
    vec3 reflected = reflected_daylight(surface, daylight, unshaded_fraction(sunlit));
    write_lit(surface, daylight, reflected, sheen_of(daylight), albedo);
}
#endif
