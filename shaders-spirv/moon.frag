#version 450
// The moon's disc, with its phase and its seas.
#extension GL_GOOGLE_include_directive : require
#include "lib/frame.glsl"
#include "lib/haze.glsl"
#include "lib/heavens.glsl"

layout(location = 0) in vec2 on_disc;
layout(location = 1) in vec3 view_ray;
layout(location = 2) flat in vec3 to_sun;
layout(location = 0) out vec4 light;

// Where the larger seas lie on the disc, and their radii.
const vec3 SEAS[10] = vec3[](
    vec3(-0.23, 0.54, 0.27), vec3(0.27, 0.47, 0.18), vec3(0.51, 0.15, 0.22), vec3(0.82, 0.29, 0.12), vec3(0.77, -0.14, 0.15),
    vec3(0.55, -0.26, 0.09), vec3(-0.72, 0.28, 0.3), vec3(-0.48, -0.03, 0.25), vec3(-0.27, -0.36, 0.18), vec3(-0.57, -0.41, 0.11));

void main() {
    float pixel = frame.pixel_rad / heavens.moon_radius_rad, off = length(on_disc), albedo = 1.0;
    vec2 wavy = on_disc + 0.025 * (sin(17.0 * on_disc.yx) + 0.6 * sin(37.0 * on_disc.yx + 11.0 * on_disc));
    for (int sea = 0; sea < SEAS.length(); sea++) {
        albedo = min(albedo, 0.45 + 0.55 * saturate(0.5 + (distance(wavy, SEAS[sea].xy) - SEAS[sea].z) / (0.1 + pixel)));
    }
    vec3 normal = vec3(on_disc / max(off, 1.0), sqrt(max(1.0 - off * off, 0.0)));
    // Lommel and Seeliger's law, by which a full moon is bright to its rim. The Earth lights the rest.
    float sunward = max(dot(normal, to_sun) + 0.1 * pixel, 0.0), lit = 2.0 * sunward / (sunward + normal.z + 0.15 * pixel + 0.02);
    vec3 colour = heavens.moon_light * heaven_transmittance(normalize(view_ray), gl_FragCoord.xy / frame.size);
    // The eye adapts to the disc when it looks at it.
    colour /= 1.0 + luminance(colour) / 1.25;
    float coverage = saturate((1.0 - off) / pixel + 0.5) * float(view_ray.z > frame.horizon_sine);
    light = vec4(colour * (albedo * coverage * (lit + 0.003 * (1.0 - to_sun.z))), 0.0);
}
