#version 450
// A vertex of an opaque surface with a mapped material.
#extension GL_GOOGLE_include_directive : require
#define MAPPED_VARYINGS
#include "scenery/near_vertex.glsl"

void main() {
    centre_m = place_near_vertex().position_m;
    second_uv = model_second_uv();
    is_emitting = instance_state.a;
}
