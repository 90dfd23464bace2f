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
float far_shadow_weight(vec3 position_m, float reach_m) {
    return saturate(5.0 - 5.0 / reach_m * length(position_m.xy));
}

float town_shadow_weight(vec3 position_m) {
    const float TOWN_REACH_M = 2370.0;
    return far_shadow_weight(position_m, TOWN_REACH_M);
}

// The ground casts no shadow in the town's map, so only a model need be kept clear of its own.
vec3 town_shadow_point(vec3 position_m, vec3 normal) {
    const float NORMAL_OFFSET_M = 1.8;
    return (far_shadows.to_town * vec4(position_m + (IS_GROUND ? 0.0 : NORMAL_OFFSET_M) * normal, 1.0)).xyz;
}

// w is the shadows' weight.
vec4 land_shadow_point(vec3 position_m) {
    const float LAND_REACH_M = 19000.0;
    // The point is lifted by as much as the map's terrain may err.
    const float LIFT_M = 7.0;
    const float LIFT_PER_M = 0.003;
    vec4 lifted_m = vec4(position_m.xy, position_m.z + LIFT_M + LIFT_PER_M * length(position_m.xy), 1.0);
    return vec4((far_shadows.to_land * lifted_m).xyz, far_shadow_weight(position_m, LAND_REACH_M));
}

// Both maps are as high as their image, so a point that is too high or too low for its map lies outside that.
float far_visibility(vec4 in_map, float depth_sharpness) {
    if (!HAS_FAR_SHADOWS) return 1.0;
    float is_inside = float(abs(in_map.y - 0.5) < 0.5);
    return 1.0 - in_map.w * is_inside * occluded_fraction(far_shadow_map, in_map.xyz, depth_sharpness);
}

// Gives the fraction of the key light that the town's buildings and trees let pass. w is the shadows' weight.
float town_visibility(vec4 in_map) {
    // A shadow is whole 1.5 m behind what casts it.
    const float DEPTH_SHARPNESS = 5000.0;
    return far_visibility(in_map, DEPTH_SHARPNESS);
}

// Gives the fraction of the key light that the hills let pass. A model may take it at its vertices, but level ground
// has triangles that are larger than a hill's shadow.
float land_visibility(vec4 in_map) {
    // A shadow is whole 120 m behind the slope that casts it.
    const float DEPTH_SHARPNESS = 500.0;
    return far_visibility(in_map, DEPTH_SHARPNESS);
}
