#version 450
// A plain, a textured or a cut-out surface that was lit at its vertices.
#extension GL_GOOGLE_include_directive : require
#include "common/math.glsl"
#include "scenery/opaque_outputs.glsl"
#include "scenery/surface.glsl"
#define FAR_VARYING in
#include "scenery/far_varyings.glsl"

layout(set = 1, binding = 0) uniform mediump sampler2D bitmap;

void main() {
    vec3 seen = added_light_over_trough.rgb;
    vec4 albedo_glow = paint_glow;
    if (!IS_PLAIN) {
        vec4 texel = texture(bitmap, uv);
        if (IS_CUTOUT && texel.a < paint_glow.a) discard;
        albedo_glow = with_windows(paint_glow.rgb, texel, IS_CUTOUT ? 0.0 : paint_glow.a);
        seen += decode_srgb(albedo_glow.rgb) * (albedo_light.rgb + albedo_glow.a * albedo_light.a);
    }
    write_outputs(seen, albedo_glow.rgb, normal_roughness.xyz, normal_roughness.w, added_light_over_trough.w, last_px);
}
