#version 450
// Places a vertex as the key light sees it.
#extension GL_GOOGLE_include_directive : require
#include "scenery/mesh.glsl"

// It mirrors `ShadowConstants` in src/render/scenery/shadow.rs.
layout(push_constant) uniform ShadowConstants {
    mat4 to_map;
    // The alpha below which a cut-out has a hole. It is negative if the vertices hold that.
    float cutoff;
} shadow;

// Only cut-outs read it. It is the uv, the paint's alpha and the threshold.
layout(location = 0) out vec4 cutout;

void main() {
    gl_Position = shadow.to_map * vec4(from_model(vec4(model_m, 1.0)), 1.0);
    cutout = vec4(model_uv, paint.a, shadow.cutoff < 0.0 ? vertex_material.a : shadow.cutoff);
}
