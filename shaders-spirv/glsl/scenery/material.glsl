// Reads a mapped material at one pixel. Include surface.glsl first, and define MATERIAL_FEATURES.

// It mirrors `MaterialUniforms` in src/render/scenery/gpu_material.rs. src/scenery/material.rs describes the numbers.
layout(set = 1, binding = 0) uniform MaterialUniforms {
    // With their offsets, these lead from a vertex's two uvs to the u and the v of each map after the first.
    mat4 to_us;
    mat4 to_vs;
    vec4 u_offsets;
    vec4 v_offsets;
    vec3 specular;
    float roughness;
    vec3 emission;
    float cutoff;
    float metalness;
    float normal_scale;
    float occlusion_strength;
    int features;
} mapped;

layout(set = 1, binding = 1) uniform mediump sampler2D colour_map;
layout(set = 1, binding = 2) uniform mediump sampler2D roughness_map;
layout(set = 1, binding = 3) uniform mediump sampler2D normal_map;
layout(set = 1, binding = 4) uniform mediump sampler2D occlusion_map;
layout(set = 1, binding = 5) uniform mediump sampler2D emission_map;

// These mirror `MaterialFeatures` in src/scenery/material.rs.
const int COLOUR_MAP = 1;
const int ROUGHNESS_MAP = 2;
const int NORMAL_MAP = 4;
const int OCCLUSION_MAP = 8;
const int EMISSION_MAP = 16;
const int CUTOUT = 32;
const int OWN_UVS = 64;
const int GLOSSINESS = 128;
const int UNLIT = 256;

#define HAS(feature) ((MATERIAL_FEATURES & feature) != 0)

struct MaterialSample {
    // It is sRGB and alpha.
    vec4 colour;
    // It need not be of unit length.
    vec3 normal;
    float roughness;
    // The fraction of the colour that is scattered, and the linear reflectance at normal incidence.
    float diffuse_fraction;
    vec3 reflectance;
    float occlusion;
    vec3 emission;
};

// The tangents are those of the map's uv on this triangle, so a model needs to bring none.
vec3 bumped(vec3 unit_normal, vec3 position_m, vec2 uv) {
    // It keeps a triangle with no area in the map from giving NaN.
    const float EPSILON = 1e-30;
    vec3 bump = 2.0 * texture(normal_map, uv).rgb - 1.0;
    vec2 across = dFdx(uv);
    vec2 down = dFdy(uv);
    float handedness = sign(across.x * down.y - across.y * down.x);
    vec3 along_u = dFdx(position_m) * down.y - dFdy(position_m) * across.y;
    vec3 along_v = dFdy(position_m) * across.x - dFdx(position_m) * down.x;
    along_u -= unit_normal * dot(unit_normal, along_u);
    along_v -= unit_normal * dot(unit_normal, along_v);
    // In glTF a map's green points up the picture, which is against v.
    vec3 tilt = along_u * (bump.x * inversesqrt(dot(along_u, along_u) + EPSILON))
        - along_v * (bump.y * inversesqrt(dot(along_v, along_v) + EPSILON));
    return unit_normal * max(bump.z, 1.0 / BYTE_MAX) + tilt * (handedness * mapped.normal_scale);
}

// `uvs` holds the vertex's two, and `position_m` must be that at the pixel's centre.
MaterialSample sample_material(vec4 paint, vec4 uvs, vec3 normal, vec3 position_m) {
    vec4 us = HAS(OWN_UVS) ? mapped.to_us * uvs + mapped.u_offsets : uvs.xxxx;
    vec4 vs = HAS(OWN_UVS) ? mapped.to_vs * uvs + mapped.v_offsets : uvs.yyyy;
    MaterialSample found;
    found.colour = HAS(COLOUR_MAP) ? paint * texture(colour_map, uvs.xy) : paint;
    found.normal = HAS(NORMAL_MAP) ? bumped(normalize(normal), position_m, vec2(us.y, vs.y)) : normal;
    vec4 finish = HAS(ROUGHNESS_MAP) ? texture(roughness_map, vec2(us.x, vs.x)) : vec4(1.0);
    if (HAS(GLOSSINESS)) {
        found.roughness = 1.0 - (1.0 - mapped.roughness) * finish.a;
        found.reflectance = mapped.specular * decode_srgb(finish.rgb);
        found.diffuse_fraction = 1.0 - max_component(found.reflectance);
    } else {
        float metalness = mapped.metalness * finish.b;
        found.roughness = mapped.roughness * finish.g;
        found.reflectance = mix(vec3(SPECULAR_F0), decode_srgb(found.colour.rgb), metalness);
        found.diffuse_fraction = 1.0 - metalness;
    }
    found.occlusion = 1.0;
    if (HAS(OCCLUSION_MAP)) {
        found.occlusion = mix(1.0, texture(occlusion_map, vec2(us.z, vs.z)).r, mapped.occlusion_strength);
    }
    found.emission = mapped.emission;
    if (HAS(EMISSION_MAP)) found.emission *= decode_srgb(texture(emission_map, vec2(us.w, vs.w)).rgb);
    return found;
}
