#version 450
// One triangle that covers the screen, at infinite depth, with the terms that the sea is shaded by.
#extension GL_GOOGLE_include_directive : require
#define SENDS_TERMS
#include "common/frame.glsl"
#include "water/sky_mirror.glsl"
#include "water/water.glsl"
#include "water/water_terms.glsl"

void main() {
    vec2 uv = fullscreen_corner(gl_VertexIndex);
    gl_Position = vec4(2.0 * uv - 1.0, 0.0, 1.0);
    view_ray = view_ray_at(uv);
    view_ray_sunward = dot(view_ray, frame.to_sun);
}
