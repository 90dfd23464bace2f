#version 450
// Lays the shaded sea, which may have been drawn smaller, over the scene.

layout(constant_id = 0) const bool STRETCHED = false;

layout(set = 0, binding = 0) uniform sampler2D water_light;
layout(location = 0) in vec2 position;
layout(location = 0) out vec4 light;

void main() {
    light = STRETCHED ? textureLod(water_light, position, 0.0) : texelFetch(water_light, ivec2(gl_FragCoord.xy), 0);
}
