#version 450
// One triangle that covers the view, with the terms of history.frag.
#extension GL_GOOGLE_include_directive : require
#include "common/math.glsl"

// It mirrors `HistoryConstants` in src/render/scenery/history.rs.
layout(push_constant) uniform HistoryConstants {
    // How far the scenery was shifted as it was drawn.
    vec2 jitter_px;
    // The share that this frame has in the result.
    float weight;
    // It is 1 while the samples of one instant are averaged, and otherwise 0.
    float is_still;
} history;

layout(location = 0) flat out vec4 terms;

void main() {
    terms = vec4(history.jitter_px, history.weight, history.is_still);
    gl_Position = vec4(2.0 * fullscreen_corner(gl_VertexIndex) - 1.0, 0.0, 1.0);
}
