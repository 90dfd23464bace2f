// The shadows that models cast. Declare `shadow_map` before including this.

// Gives the fraction of the key light that gets to a point that `shadow_point` has put in the map.
float shadow_visibility(vec3 in_map) {
    // It keeps a surface from shadowing itself.
    const float DEPTH_BIAS = 1e-4;
    // Shadows fade out over the last sixth of the way to the map's edge.
    const float EDGE_FADE_RATE = 6.0;

    vec2 size = vec2(textureSize(shadow_map, 0));
    vec2 texel = (0.5 * in_map.xy + 0.5) * size - 0.5;
    // Depth cannot be filtered on every target, so four comparisons are blended here.
    vec4 occluded = step(in_map.z + DEPTH_BIAS, textureGather(shadow_map, (floor(texel) + 1.0) / size));
    vec2 weights = fract(texel);
    vec2 rows = mix(occluded.wx, occluded.zy, weights.x);
    float from_centre = max(max(abs(in_map.x), abs(in_map.y)), abs(2.0 * in_map.z - 1.0));
    return 1.0 - mix(rows.x, rows.y, weights.y) * saturate(EDGE_FADE_RATE - EDGE_FADE_RATE * from_centre);
}
