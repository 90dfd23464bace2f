#version 450
// The moon's disc, with its phase and its maria. Lengths are in radii of the disc.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "air/haze.glsl"
#include "sky/celestial.glsl"

layout(location = 0) in vec2 on_disc;
layout(location = 1) in vec3 view_ray;
layout(location = 2) flat in vec3 to_sun;
layout(location = 0) out vec4 light;

// The highlands' albedo is taken as 1.
const float MARE_ALBEDO = 0.45;
const float MARE_BORDER_RADII = 0.1;
// The Earth lights the night side by this fraction of sunlight, when the moon is half full.
const float EARTHSHINE = 0.003;
// The eye adapts to the disc when it looks at it, so its luminance only tends to this.
const float MAX_LUMINANCE = 1.25;

// Gives how far a point lies outside the larger maria, each of which is a circle. They are not an array, which a
// Raspberry Pi would put in memory.
float distance_to_maria(vec2 point) {
#define MARE(x, y, radius) (distance(point, vec2(x, y)) - radius)
    vec4 eastern = vec4(
        MARE(0.27, 0.47, 0.18), // Serenitatis
        MARE(0.51, 0.15, 0.22), // Tranquillitatis
        MARE(0.82, 0.29, 0.12), // Crisium
        MARE(0.77, -0.14, 0.15)); // Fecunditatis
    vec4 western = vec4(
        MARE(-0.23, 0.54, 0.27), // Imbrium
        MARE(-0.72, 0.28, 0.3), // Procellarum, north
        MARE(-0.48, -0.03, 0.25), // Procellarum, south
        MARE(-0.27, -0.36, 0.18)); // Nubium
    vec2 southern = vec2(
        MARE(0.55, -0.26, 0.09), // Nectaris
        MARE(-0.57, -0.41, 0.11)); // Humorum
    vec4 nearer = min(eastern, western);
    vec2 nearest = min(min(nearer.xy, nearer.zw), southern);
    return min(nearest.x, nearest.y);
}

void main() {
    float pixel_radii = celestial.pixel_rad / celestial.moon_radius_rad;
    float radius = length(on_disc);
    // Two empirical waves make the circles ragged.
    vec2 warped = on_disc + 0.025 * (sin(17.0 * on_disc.yx) + 0.6 * sin(37.0 * on_disc.yx + 11.0 * on_disc));
    float highland = saturate(0.5 + distance_to_maria(warped) / (MARE_BORDER_RADII + pixel_radii));
    float albedo = MARE_ALBEDO + (1.0 - MARE_ALBEDO) * highland;
    vec3 normal = vec3(on_disc / max(radius, 1.0), sqrt(max(1.0 - radius * radius, 0.0)));
    // This is Lommel and Seeliger's law, by which a full moon is bright to its rim. The small empirical terms soften
    // the terminator and the rim, the more so the larger a pixel is.
    float sunward = max(dot(normal, to_sun) + 0.1 * pixel_radii, 0.0);
    float sunlit = 2.0 * sunward / (sunward + normal.z + 0.15 * pixel_radii + 0.02);
    vec2 screen_uv = gl_FragCoord.xy / celestial.target.zw;
    vec3 colour = white_balanced(celestial.moon_light * celestial_transmittance(normalize(view_ray), screen_uv));
    colour /= 1.0 + luminance(colour) / MAX_LUMINANCE;
    float coverage = saturate((1.0 - radius) / pixel_radii + 0.5) * float(view_ray.z > frame.horizon_sine);
    light = vec4(colour * (albedo * coverage * (sunlit + EARTHSHINE * (1.0 - to_sun.z))), 0.0);
}
