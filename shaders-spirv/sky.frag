#version 450
// The sky and the sun, seen through the haze.
#extension GL_GOOGLE_include_directive : require
#include "lib/frame.glsl"
#include "lib/haze.glsl"
#include "lib/sky.glsl"

layout(location = 0) in vec3 view_ray;
layout(location = 0) out vec4 light;

const float SUN_RADIUS_RAD = 0.00465;

vec3 sun_disc(vec3 ray) {
    float off_centre_rad = length(ray - frame.to_sun);
    float coverage = saturate((SUN_RADIUS_RAD - off_centre_rad) / frame.pixel_rad + 0.5);
    return frame.sun_disc * coverage;
}

void main() {
    vec3 ray = normalize(view_ray);
    float transmittance = transmittance_to_space(frame.eye_height_m, frame.haze_below_eye_m, ray.z);
    light = vec4(min(mix(haze_light(ray), clear_sky(ray) + sun_disc(ray), transmittance), BRIGHTEST), 1.0);
}
