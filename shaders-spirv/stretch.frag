#version 450
// Fills the target with a picture of another size.

layout(set = 0, binding = 0) uniform sampler2D picture;
layout(location = 0) in vec2 position;
layout(location = 0) out vec4 light;

void main() {
    light = vec4(textureLod(picture, position, 0.0).rgb, 1.0);
}
