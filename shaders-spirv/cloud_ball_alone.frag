#version 450
// A metaball, where its distance is not needed.
#extension GL_GOOGLE_include_directive : require
#include "lib/frame.glsl"
#include "lib/cloud_ball.glsl"

layout(location = 0) out vec4 cloud;

void main() {
    cloud = trace_ball();
}
