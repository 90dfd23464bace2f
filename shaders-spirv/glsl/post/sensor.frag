#version 450
// A camera's defects, along the signal's path: lens, focus, gain and glare, noise, sync. See docs/cameras.md.
#extension GL_GOOGLE_include_directive : require
#include "post/sensor.glsl"
#include "post/rain_on_glass.glsl"

// Without these, one sample and little arithmetic will do.
layout(constant_id = 0) const bool HAS_LENS = false;
layout(constant_id = 1) const bool PARTLY_BLURRED = false;
layout(constant_id = 2) const bool HAS_TONE = false;
layout(constant_id = 3) const bool HAS_RAIN = false;

layout(set = 0, binding = 0) uniform sampler2D picture;
layout(set = 0, binding = 1) uniform sampler2D sharp_picture;

layout(location = 0) in vec3 pixel_shift;
layout(location = 1) flat in vec3 gain_glare_sun;
layout(location = 0) out vec4 display;

const float VIGNETTE_GAIN = 1.5;
// The flare round the sun: its display value in the middle, and its fall with the square of the distance.
const float FLARE_PEAK = 0.4;
const float FLARE_FALLOFF = 50.0;
// The binoculars' mask is two circles that overlap. Lengths are in heights of the mask.
const float MASK_ASPECT = 1.4;
const vec2 EYEPIECE_CENTRE = vec2(0.205, 0.0);
const float EYEPIECE_CLEAR_RADIUS = 0.465;
const float EYEPIECE_DARK_RADIUS = 0.49;
// It is more than any picture's width, so that no two pixels share a seed.
const uint SEEDS_PER_ROW = 65536u;

vec3 focused(vec2 uv) {
    vec3 colour = textureLod(picture, uv, 0.0).rgb;
    return PARTLY_BLURRED ? mix(textureLod(sharp_picture, uv, 0.0).rgb, colour, sensor.blur_fraction) : colour;
}

vec3 through_lens(vec2 uv, vec2 size) {
    vec2 from_centre = (uv - 0.5) * sensor.flip;
    // The radius is 1 in the corners, which stay where they are.
    vec2 aspect = 2.0 * size / length(size);
    vec2 radial = from_centre * aspect;
    float radius_sq = dot(radial, radial);
    vec2 distorted = from_centre * (1.0 + sensor.distortion * radius_sq) / (1.0 + max(sensor.distortion, 0.0));
    Wetness wet = Wetness(vec2(0.0), 1.0);
    if (HAS_RAIN) {
        vec2 to_glass = sensor.glass_heights * size / size.y;
        wet = rain_on_glass(distorted * to_glass, sensor.glass_heights / size.y);
        distorted += wet.bend / to_glass;
    }
    vec3 colour = wet.shade * vec3(
        focused(0.5 + distorted * (1.0 - sensor.aberration)).r,
        focused(0.5 + distorted).g,
        focused(0.5 + distorted * (1.0 + sensor.aberration)).b);
    colour /= pow(1.0 + VIGNETTE_GAIN * sensor.vignette * radius_sq, 2.0);

    vec2 from_sun = (0.5 + distorted - sensor.sun_uv) * aspect;
    colour += gain_glare_sun.z * FLARE_PEAK / (1.0 + FLARE_FALLOFF * dot(from_sun, from_sun));

    vec2 in_mask = abs(from_centre) * size / min(size.y, size.x / MASK_ASPECT);
    float masked = smoothstep(EYEPIECE_CLEAR_RADIUS, EYEPIECE_DARK_RADIUS, distance(in_mask, EYEPIECE_CENTRE));
    return colour * (1.0 - sensor.binocular_mask * masked);
}

void main() {
    vec2 size = vec2(textureSize(sharp_picture, 0));
    // Shifts are whole pixels, which keeps the picture sharp.
    vec2 uv = vec2(fract((pixel_shift.x - floor(pixel_shift.z + 0.5)) / size.x), pixel_shift.y / size.y);
    vec3 colour = HAS_LENS ? through_lens(uv, size) : focused(uv);
    colour = min(gain_glare_sun.x * colour + gain_glare_sun.y, 1.0);
    uvec2 texel = uvec2(uv * size);
    float white_noise = random(texel.x + SEEDS_PER_ROW * texel.y + sensor.noise_seed);
    if (HAS_TONE) {
        colour = mix(colour, vec3(luminance(colour)), sensor.monochrome);
        colour = clamp(sensor.contrast * (colour - 0.5) + sensor.level, 0.0, 1.0);
        colour *= 1.0 + sensor.scintillation * (white_noise - 0.5);
    }
    colour = mix(colour, vec3(white_noise), sensor.noise);
    if (HAS_TONE) colour *= random(~sensor.line_seed + texel.y) < sensor.dropout ? vec3(0.0) : sensor.tint;
    display = vec4(colour, 1.0);
}
