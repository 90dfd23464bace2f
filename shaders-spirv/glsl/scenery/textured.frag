#version 450
// A surface with a bitmap, which may cut holes in it.
#extension GL_GOOGLE_include_directive : require
#include "scenery/near_surface.glsl"

layout(set = 1, binding = 0) uniform sampler2D bitmap;

const float GLASS_ROUGHNESS = 0.08;

void main() {
    vec4 texel = texture(bitmap, uv);
    if (IS_CUTOUT && texel.a * colour.a < material.a) discard;
    vec4 surface = with_windows(colour.rgb, texel, material.g);
    // In a bitmap with glass, that is what is dark. The ramp is linear, so that it holds in every mip level.
    float glass = IS_CUTOUT ? 0.0 : material.a * saturate(1.45 - 1.6 * texel.g);
    write_surface(surface.rgb, surface.a, mix(material.r, GLASS_ROUGHNESS, glass));
}
