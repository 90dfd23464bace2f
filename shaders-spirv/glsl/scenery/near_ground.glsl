// Ground that is lit pixel by pixel.
//
// The swash is thinner than the sea's grid can follow, so it is drawn here, with the wet ground that it leaves.

#include "scenery/near_surface.glsl"
#include "water/shore.glsl"

// Without a ground image it is the fields, with their mip levels blended.
layout(set = 1, binding = 0) uniform mediump sampler2D bitmap;
layout(set = 2, binding = 2) uniform mediump sampler2D unblended_fields_map;
layout(set = 2, binding = 0) uniform mediump sampler2D detail_map;
const float MIP_BIAS = -1.0;

vec4 fields_at(vec2 uv) {
    return HAS_GROUND_IMAGE ? texture(unblended_fields_map, uv, MIP_BIAS) : texture(bitmap, uv, MIP_BIAS);
}

#include "scenery/ground.glsl"

// Gives the sRGB albedo and the roughness.
vec4 near_ground() {
    Ground ground = ground_at(uv, colour, normal.z);
    bool has_surf = IS_CLOSE && !IS_BED;
    vec4 surf = has_surf ? textureLod(surf_map, in_surf_map, 0.0) : vec4(0.0);
    vec2 from_surf_centre_m = vec2(east_of_surf_centre_m, north_of_surf_centre_m);
    float in_surf = has_surf ? surf_weight(vec3(0.0, 0.0, surf_radius_m), from_surf_centre_m) : 0.0;
    float emerged = emerged_fraction(height_m);
    // The ramps from here on are empirical. The solver says what is wet; beyond its rim, a band above the sea is.
    float wet_by_swash = in_surf * saturate(2.5 * surf.a / SURF_WET_ALPHA - 0.6);
    float wet = emerged * max(wet_by_swash, wet_by_height(height_m, wet_height_m * (1.0 - 0.8 * in_surf)));
    float film = emerged * in_surf * saturate(30.0 * surf_sqrt_depth(surf));
    float foam_patches = saturate(2.0 * surf.b * (0.3 + 0.7 * film) + 4.0 * (ground.detail - 1.0) - 0.25);
    float foam = in_surf * emerged * foam_patches * saturate(6.0 * surf.b);

    vec3 albedo = mix(weathered_ground(ground, normal.z, height_m - wet_height_m, wet), vec3(sqrt(FOAM_ALBEDO)), foam);
    float smoothing = WET_GROUND_SMOOTHING * (max(wet, RAIN_WETNESS * wetness) + film);
    return vec4(albedo, 1.0 - smoothing * (1.0 - foam));
}
