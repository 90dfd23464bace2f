#version 450
// Places a vertex of a translucent surface.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "scenery/daylight_terms.glsl"
#include "scenery/mesh_vertex.glsl"

layout(location = 0) out vec3 normal;
layout(location = 1) out vec4 colour;
layout(location = 2) out vec2 uv;
layout(location = 3) flat out vec4 material;

void main() {
    MeshVertex vertex = place_vertex();
    normal = vertex.normal;
    colour = vertex.colour;
    uv = model_uv;
    material = vertex.material;
}
