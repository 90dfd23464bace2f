#version 450
// Ground that was lit at its vertices. Only its albedo and the shadows on it are finer than those.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "clouds/cloud_shadow.glsl"
#include "scenery/far_shadows.glsl"
#include "scenery/opaque_outputs.glsl"
#include "scenery/surface.glsl"
#define FAR_VARYING in
#include "scenery/far_terrain_varyings.glsl"

float snowiness = weather.x;
float wetness = weather.y;
// These blend no mip levels, which halves their cost, and so they cannot be read as sharply.
layout(set = 2, binding = 2) uniform mediump sampler2D fields_map;
layout(set = 2, binding = 3) uniform mediump sampler2D detail_map;
const float MIP_BIAS = -0.7;
layout(set = 1, binding = 0) uniform mediump sampler2D bitmap;

vec4 fields_at(vec2 uv) {
    return texture(fields_map, uv, MIP_BIAS);
}

#include "scenery/ground.glsl"

void main() {
    float height_m = ambient_height.w;
    float wet_height_m = weather.z;
    Ground ground = ground_at(uvs.xy, cover, normal.z);
    float wet = emerged_fraction(height_m) * wet_by_height(height_m, wet_height_m);
    vec3 albedo = weathered_ground(ground, normal.z, height_m - wet_height_m, wet);
    float sunlit = sunlit_at(vec3(uvs.zw, key_rise.w), weather.w)
        * town_visibility(in_town_shadows) * land_visibility(in_land_shadows);
    vec3 seen = added_light_over_trough.rgb + decode_srgb(albedo) * (ambient_height.rgb + key_rise.rgb * sunlit);
    float roughness = rained_on_roughness(wetness);
    write_outputs(min(seen, MAX_LIGHT), albedo, normal, roughness, added_light_over_trough.w, last_px);
}
