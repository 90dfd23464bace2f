#version 450
// A painted surface.
#extension GL_GOOGLE_include_directive : require
#include "scenery/near_surface.glsl"

void main() {
    write_surface(colour.rgb, material.g, material.r);
}
