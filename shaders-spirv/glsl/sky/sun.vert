#version 450
// A triangle round the sun.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "air/haze.glsl"
#include "sky/celestial.glsl"

layout(location = 0) out vec3 view_ray;

// It leans a little, so that its cross product with a sun at the zenith is not zero.
const vec3 NEARLY_UP = vec3(0.0, 1e-4, 1.0);

void main() {
    vec3 rightward = normalize(cross(frame.to_sun, NEARLY_UP));
    vec2 corner_rad = (SUN_RADIUS_RAD + celestial.pixel_rad) * bounding_triangle_corner(gl_VertexIndex);
    view_ray = frame.to_sun + rightward * corner_rad.x + cross(rightward, frame.to_sun) * corner_rad.y;
    gl_Position = frame.to_clip * vec4(DISC_DISTANCE_M * view_ray, 1.0);
}
