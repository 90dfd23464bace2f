#version 450
// The rectangle that a lamp can reach, at the depth of the far side of its reach.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"

// These mirror `LampInstance` in src/render/scenery/lamps.rs. The rectangle is in pixels.
layout(location = 0) in vec4 rectangle;
layout(location = 1) in vec4 position_reach;
layout(location = 2) in vec4 axis_cone;
layout(location = 3) in vec4 intensity_extinction;
layout(location = 4) in vec2 far_depth_floor;

layout(location = 0) out vec3 view_ray;
layout(location = 1) flat out vec4 lamp[3];
// x is the near plane's distance. y is how far the still sea, or the lowest lowland, lies above the eye there.
layout(location = 4) flat out vec2 near_sea_m;

void main() {
    vec2 uv = mix(rectangle.xy, rectangle.zw, vec2(quad_corner(gl_VertexIndex))) / frame.size;
    view_ray = view_ray_at(uv);
    lamp = vec4[](position_reach, axis_cone, intensity_extinction);
    near_sea_m = vec2(frame.near_m, position_reach.z - height_of_m(position_reach.xyz) + far_depth_floor.y);
    gl_Position = vec4(2.0 * uv - 1.0, far_depth_floor.x, 1.0);
}
