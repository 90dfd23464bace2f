#version 450
// Places a vertex as the key light sees it.
#extension GL_GOOGLE_include_directive : require
#include "scenery/mesh.glsl"
#include "scenery/shadow_view.glsl"

void main() {
    gl_Position = shadow.to_map * vec4(from_model(vec4(model_m, 1.0)), 1.0);
}
