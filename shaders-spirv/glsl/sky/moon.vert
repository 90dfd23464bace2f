#version 450
// A triangle round the moon.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "air/haze.glsl"
#include "sky/celestial.glsl"

// It is in radii, with the moon's north up.
layout(location = 0) out vec2 on_disc;
layout(location = 1) out vec3 view_ray;
// It is in the disc's axes, with z towards the eye.
layout(location = 2) flat out vec3 to_sun;

// The moon's axis stands nearly square to the ecliptic, whose pole is 23.44 degrees from the equator's.
const vec3 ECLIPTIC_POLE = vec3(0.0, -0.3978, 0.9175);

void main() {
    vec3 centre = refracted(celestial.to_moon);
    vec3 rightward = normalize(cross(centre, equatorial_to_local(ECLIPTIC_POLE)));
    vec3 upward = cross(rightward, centre);
    on_disc = (1.0 + celestial.pixel_rad / celestial.moon_radius_rad) * bounding_triangle_corner(gl_VertexIndex);
    view_ray = centre + celestial.moon_radius_rad * (rightward * on_disc.x + upward * on_disc.y);
    to_sun = vec3(dot(frame.to_sun, rightward), dot(frame.to_sun, upward), -dot(frame.to_sun, centre));
    gl_Position = frame.to_clip * vec4(DISC_DISTANCE_M * view_ray, 1.0);
}
