// The surf map, which src/sea/surf.rs fills: slope in r and g, foam in b, and wetness and depth in a.

layout(set = 0, binding = 2) uniform sampler2D surf_map;

// The maps hold depths down to this, by their square root. It mirrors src/sea/shelter.rs.
const float SHELTER_MAX_DEPTH_M = 20.0;
// The optics' tables hold paths through the water up to this. It mirrors src/sea/optics/mod.rs.
const float MAX_WATER_PATH_M = 1.5 * SHELTER_MAX_DEPTH_M;
// The surf eases in over this distance from its rim. It mirrors src/sea/sea_surface.rs.
const float SURF_RIM_M = 90.0;
// Up to this, the map's alpha is how wet the ground is. Above it, it is the depth of the water.
const float SURF_WET_ALPHA = 64.0 / BYTE_MAX;
const float FOAM_ALBEDO = 0.47;

// frame.glsl describes `to_surf` and `circle_m`.
vec2 surf_uv(vec4 to_surf, vec2 east_north_m) {
    return to_surf.xy + complex_mul(to_surf.zw, east_north_m);
}

// Gives 1 where the solver's surf is drawn, and 0 beyond its rim.
float surf_weight(vec3 circle_m, vec2 east_north_m) {
    return saturate((circle_m.z - distance(east_north_m, circle_m.xy)) / SURF_RIM_M);
}

// Gives the square root of the depth over `SHELTER_MAX_DEPTH_M`.
float surf_sqrt_depth(vec4 surf) {
    return max(surf.a - SURF_WET_ALPHA, 0.0) / (1.0 - SURF_WET_ALPHA);
}
