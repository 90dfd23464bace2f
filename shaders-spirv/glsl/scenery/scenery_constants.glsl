// The push constants of the scenery's surfaces. They mirror `SceneryConstants` in src/render/scenery/shadow.rs.

layout(push_constant) uniform SceneryConstants {
    // How the key light sees the scenery. A matrix of zeros puts everything outside the map.
    mat4 to_shadow_map;
    // xy: the uv of the map's origin in a terrain tile's ground image. z: that image's uv per metre.
    vec3 to_page;
    float shadow_texel_m;
} constants;

vec3 shadow_point(vec3 position_m, vec3 normal) {
    // It keeps a surface from shadowing itself.
    const float NORMAL_OFFSET_TEXELS = 1.7;
    vec3 offset_m = normal * (NORMAL_OFFSET_TEXELS * constants.shadow_texel_m);
    return (constants.to_shadow_map * vec4(position_m + offset_m, 1.0)).xyz;
}
