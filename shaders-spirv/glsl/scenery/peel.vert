#version 450
// Places a vertex of a translucent surface.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "scenery/daylight_terms.glsl"
#include "scenery/mesh_vertex.glsl"

// peel.glsl describes these.
layout(location = 0) out vec3 normal;
layout(location = 1) out vec4 colour;
layout(location = 2) out vec4 uvs;
layout(location = 3) flat out vec4 material;
layout(location = 4) out vec4 position_m_emitting;

void main() {
    MeshVertex vertex = place_vertex();
    normal = vertex.normal;
    colour = vertex.colour;
    uvs = vec4(model_uv, model_second_uv());
    position_m_emitting = vec4(vertex.position_m, instance_state.a);
    material = vertex.material;
}
