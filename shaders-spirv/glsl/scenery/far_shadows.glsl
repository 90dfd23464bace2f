// The shadows of the town and of the hills, from the two maps that src/render/scenery/far_shadows.rs keeps.

#include "scenery/shadow_lookup.glsl"
#include "scenery/surface_kind.glsl"

layout(set = 2, binding = 5) uniform sampler2D far_shadow_map;

// It mirrors `FarShadowUniforms` in src/render/scenery/far_shadows.rs. Each takes a point to its uv and its depth in
// one of the maps. A matrix of zeros puts everything outside it.
layout(set = 2, binding = 6) uniform FarShadowUniforms {
    mat4 to_town;
    mat4 to_land;
} far_shadows;

// Gives 1 near the eye, and falls to 0 over the last fifth of the way to `reach_m`.
float far_shadow_weight(float distance_m, float reach_m) {
    return saturate(5.0 - 5.0 / reach_m * distance_m);
}

float town_shadow_weight(float distance_m) {
    const float TOWN_REACH_M = 2370.0;
    return far_shadow_weight(distance_m, TOWN_REACH_M);
}

// The ground casts no shadow in the town's map, so only a model need be kept clear of its own.
vec3 town_shadow_point(vec3 position_m, vec3 normal) {
    const float NORMAL_OFFSET_M = 1.8;
    vec3 offset_m = IS_TERRAIN || IS_PAVING ? vec3(0.0) : NORMAL_OFFSET_M * normal;
    return (far_shadows.to_town * vec4(position_m + offset_m, 1.0)).xyz;
}

// Both maps are as high as their image, so a point that is too high or too low for its map lies outside that.
float far_visibility(vec3 in_map, float weight, float depth_sharpness) {
    if (!HAS_FAR_SHADOWS) return 1.0;
    float is_inside = float(abs(in_map.y - 0.5) < 0.5);
    return 1.0 - weight * is_inside * occluded_fraction(far_shadow_map, in_map, depth_sharpness);
}

// Gives the fraction of the key light that the town's buildings and trees let pass.
float town_visibility(vec3 in_map, float weight) {
    // A shadow is whole 1.5 m behind what casts it.
    const float DEPTH_SHARPNESS = 5000.0;
    return far_visibility(in_map, weight, DEPTH_SHARPNESS);
}

// Gives the fraction of the key light that the hills let pass.
float land_visibility(vec3 position_m) {
    const float LAND_REACH_M = 19000.0;
    // The point is lifted by as much as the map's terrain may err.
    const float LIFT_M = 7.0;
    const float LIFT_PER_M = 0.003;
    // A shadow is whole 120 m behind the slope that casts it.
    const float DEPTH_SHARPNESS = 500.0;
    float distance_m = length(position_m.xy);
    vec4 lifted_m = vec4(position_m.xy, position_m.z + LIFT_M + LIFT_PER_M * distance_m, 1.0);
    float weight = far_shadow_weight(distance_m, LAND_REACH_M);
    return far_visibility((far_shadows.to_land * lifted_m).xyz, weight, DEPTH_SHARPNESS);
}
