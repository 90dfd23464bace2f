#version 450
// Peels a translucent surface that has paint and one bitmap.
#extension GL_GOOGLE_include_directive : require
#include "scenery/peel.glsl"

layout(set = 1, binding = 0) uniform sampler2D bitmap;

void main() {
    vec4 texel = texture(bitmap, uvs.xy);
    write_layer(with_windows(colour.rgb, texel, material.g), texel.a * colour.a, material.a, normal, material.r, 0.0);
}
