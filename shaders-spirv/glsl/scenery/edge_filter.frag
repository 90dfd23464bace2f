#version 450
// Antialiases scenery that was drawn with one sample a pixel, by softening the edges that its keys show.
#extension GL_GOOGLE_include_directive : require

layout(set = 0, binding = 0) uniform sampler2D scenery;
layout(set = 0, binding = 1) uniform sampler2D edge_keys;
#include "scenery/edges.glsl"

layout(location = 0) out vec4 light;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    light = textureLod(scenery, (gl_FragCoord.xy + edge_blend_offset(pixel)) / vec2(textureSize(scenery, 0)), 0.0);
}
