#version 450
// The sun's disc.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "air/haze.glsl"
#include "sky/celestial.glsl"

layout(location = 0) in vec3 view_ray;
layout(location = 0) out vec4 light;

// A cloud's opacity counts what it scatters onwards as passed. The disc has no part in that, so it dims much faster.
const float CLOUD_EXPONENT = 6.0;

void main() {
    vec3 ray = normalize(view_ray);
    float coverage = saturate((SUN_RADIUS_RAD - distance(ray, frame.to_sun)) / celestial.pixel_rad + 0.5);
    float clear = clear_of_cloud(ray);
    float visible = coverage * pow(clear, CLOUD_EXPONENT) * transmittance_to_space(ray.z);
    // The limit comes first, or a sliver of the disc would be as bright as all of it.
    vec3 disc = min(white_balanced(frame.sun_disc) * visible, MAX_LIGHT);
    light = vec4(disc * uncovered_at(gl_FragCoord.xy / celestial.target.zw), 0.0);
}
