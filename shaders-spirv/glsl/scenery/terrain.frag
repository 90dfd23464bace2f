#version 450
// A tile of terrain that has no lakes, lit pixel by pixel.
#extension GL_GOOGLE_include_directive : require
#include "scenery/near_ground.glsl"

void main() {
    vec4 ground = near_ground();
    write_surface(ground.rgb, 0.0, ground.a);
}
