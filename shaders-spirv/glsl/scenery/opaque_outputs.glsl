// What the opaque scenery writes: its light, then the G-buffer if lamps are lit, then the edge keys or the motion if
// antialiasing needs them.

#include "scenery/surface_kind.glsl"

layout(location = 0) out vec4 light;
layout(location = 1) out vec4 second;
layout(location = 2) out vec4 third;
layout(location = 3) out vec4 fourth;

// Gives the key in which edges.glsl looks for edges.
vec4 edge_key(vec3 albedo, vec3 unit_normal) {
    // These say how much a change in the normal or in the lightness counts as an edge.
    const float NORMAL_WEIGHT = 0.1;
    const float LIGHTNESS_WEIGHT = 0.3;
    // The key has two channels for the normal, so its z is folded into them along this unit vector.
    const vec2 NORMAL_Z_AXIS = vec2(0.6, 0.8);
    // The key holds distances up to 2^18 m, which is 262 km.
    const float DISTANCE_OCTAVES = 18.0;
    return vec4(
        0.5 + NORMAL_WEIGHT * (unit_normal.xy + NORMAL_Z_AXIS * unit_normal.z),
        LIGHTNESS_WEIGHT * luminance(albedo),
        -approx_log2(gl_FragCoord.w) / DISTANCE_OCTAVES);
}

// `albedo` is sRGB. `over_trough_m` is the height above the deepest trough.
//
// The long triangles of the sea's rim sag below the round sea, so far off it is height that tells what is under water.
void write_outputs(vec3 colour, vec3 albedo, vec3 normal, float roughness, float over_trough_m, vec3 last_px) {
    float is_dry = step(0.0, over_trough_m);
    light = vec4(colour, 1.0) * is_dry;
    if (HAS_GBUFFER) {
        second = vec4(albedo, 1.0) * is_dry;
        third = vec4(0.5 + 0.5 * normal, roughness) * is_dry;
        if (HAS_EDGE_KEYS) fourth = edge_key(albedo, normal) * is_dry;
    } else if (HAS_EDGE_KEYS) {
        second = edge_key(albedo, normal) * is_dry;
    } else if (HAS_MOTION) {
        // What was behind the eye gets a motion that leads out of any picture.
        const float MIN_DEPTH_M = 1e-3;
        const float MAX_MOTION_PX = 9999.0;
        vec2 motion_px = last_px.xy / max(last_px.z, MIN_DEPTH_M) - gl_FragCoord.xy;
        second = vec4(clamp(motion_px, -MAX_MOTION_PX, MAX_MOTION_PX), 0.0, 0.0);
    }
}
