#version 450
// Lets the key light through a cut-out's holes.

layout(set = 0, binding = 0) uniform sampler2D bitmap;

// It is the uv, the paint's alpha and the threshold.
layout(location = 0) in vec4 cutout;

void main() {
    if (texture(bitmap, cutout.xy).a * cutout.z < cutout.w) discard;
}
