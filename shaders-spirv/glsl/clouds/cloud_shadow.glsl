// The shadows of separate clouds, from the map that src/air/cloud/cloudscape.rs fills.

layout(set = 0, binding = 4) uniform sampler2D cloud_shadow_map;

// Gives the fraction of the key light that gets to a point of the map. `mean_sunlit` holds beyond it.
float sunlit_in_map(vec2 map_uv, float mean_sunlit) {
    // The map gives way to the mean over the last eighth of its width before each edge.
    const float EDGE_FADE_RATE = 8.0;
    vec2 from_centre = abs(map_uv - 0.5);
    float mapped = textureLod(cloud_shadow_map, map_uv, 0.0).r;
    float in_map = saturate(0.5 * EDGE_FADE_RATE - EDGE_FADE_RATE * max(from_centre.x, from_centre.y));
    return mix(mean_sunlit, mapped, in_map);
}

// Gives a point's uv in the map, and how far it has risen from the clouds' base to their top. Both can be interpolated.
vec3 cloud_shadow_point(vec2 east_north_m, float height_m) {
    float base_m = frame.cloud_shadow_slant.z;
    float top_m = frame.cloud_shadow_slant.w;
    vec2 on_sea_m = east_north_m - frame.cloud_shadow_slant.xy * height_m;
    vec2 map_uv = frame.to_cloud_shadow.xy + complex_mul(frame.to_cloud_shadow.zw, on_sea_m);
    return vec3(map_uv, (height_m - base_m) / (top_m - base_m));
}

// The shadows fade out between the clouds' base and their top.
float sunlit_at(vec3 shadow_point, float mean_sunlit) {
    return mix(sunlit_in_map(shadow_point.xy, mean_sunlit), 1.0, saturate(shadow_point.z));
}
