// The shadows that models cast near the eye. Declare `shadow_map` before including this.

#include "scenery/shadow_lookup.glsl"

// Gives the fraction of the key light that gets to a point that `shadow_point` has put in the map. Towards the map's
// edge it gives way to `beyond`.
float shadow_visibility(vec3 in_map, float beyond) {
    // It keeps a surface from shadowing itself.
    const float DEPTH_BIAS = 1e-4;
    const float DEPTH_SHARPNESS = 1e5;
    // Shadows fade out over the last sixth of the way to the map's edge.
    const float EDGE_FADE_RATE = 6.0;

    float occluded = occluded_fraction(shadow_map, vec3(0.5 * in_map.xy + 0.5, in_map.z + DEPTH_BIAS), DEPTH_SHARPNESS);
    float from_centre = max(max(abs(in_map.x), abs(in_map.y)), abs(2.0 * in_map.z - 1.0));
    return mix(beyond, 1.0 - occluded, saturate(EDGE_FADE_RATE - EDGE_FADE_RATE * from_centre));
}
