// How the key light sees the scenery. A matrix of zeros puts everything outside the map.

// It mirrors `ShadowView` in src/render/scenery/shadow.rs.
layout(push_constant) uniform ShadowView {
    mat4 to_map;
    float texel_m;
} shadow;

vec3 shadow_point(vec3 position_m, vec3 normal) {
    // It keeps a surface from shadowing itself.
    const float NORMAL_OFFSET_TEXELS = 1.7;
    return (shadow.to_map * vec4(position_m + normal * (NORMAL_OFFSET_TEXELS * shadow.texel_m), 1.0)).xyz;
}
