#version 450
// A surface with a bitmap, which may cut holes in it.
#extension GL_GOOGLE_include_directive : require
#include "scenery/near_surface.glsl"

layout(set = 1, binding = 0) uniform sampler2D bitmap;

void main() {
    vec4 texel = texture(bitmap, uv);
    if (IS_CUTOUT && texel.a * colour.a < material.a) discard;
    vec4 surface = with_windows(colour.rgb, texel, material.g);
    write_surface(surface.rgb, surface.a, material.r);
}
