#version 450
// One tile of the view, which is dropped unless some bloom falls in it.
#extension GL_GOOGLE_include_directive : require
#define SENDS_TERMS
#include "common/frame.glsl"
#include "post/layers_terms.glsl"

layout(set = 2, binding = 1) uniform sampler2D glowing_tiles;

void main() {
    ivec2 tiles = textureSize(glowing_tiles, 0);
    int index = gl_VertexIndex / QUAD_VERTICES;
    ivec2 tile = ivec2(index % tiles.x, index / tiles.x);
    bool is_glowing = texelFetch(glowing_tiles, tile, 0).r > 0.0;
    send_corner(is_glowing ? vec2(tile + quad_corner(gl_VertexIndex % QUAD_VERTICES)) / vec2(tiles) : OFF_SCREEN);
}
