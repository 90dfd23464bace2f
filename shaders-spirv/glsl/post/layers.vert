#version 450
// One triangle that covers the view, for a shader that reads its layers.
#extension GL_GOOGLE_include_directive : require
#define SENDS_TERMS
#include "common/frame.glsl"
#include "post/layers_terms.glsl"

void main() {
    send_corner(fullscreen_corner(gl_VertexIndex));
}
