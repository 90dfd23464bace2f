#version 450
// Decides how bright a light looks by Allard's law, and whether anything hides it. See docs/lights.md.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#define DEPTHS_SET 1
#include "common/opaque_depth.glsl"
#include "air/haze.glsl"
#include "air/veil.glsl"
#include "lights/light_point.glsl"
#include "lights/sprite.glsl"

// Draws the glow round the light, into the small bloom picture, in place of the light itself.
layout(constant_id = 0) const bool IS_HALO = false;

layout(push_constant) uniform LightPointTarget {
    // The target's pixels for each pixel that the view is drawn at.
    vec2 scale;
    // It runs from 0 in clear air to 1 in fog.
    float fogginess;
} target;

// src/render/scenery/light_points.rs bounds the sprites by these two.
const float MIN_RADIUS_RAD = 0.0012;
// A near light is drawn at least as large as its lens.
const float LENS_RADIUS_M = 0.2;
// A brighter spot would lose its colour, so it grows instead.
const float MAX_PEAK = 1.3;
// The radius grows by this fraction each time the brightness doubles.
const float GROWTH_PER_STOP = 0.2;
// Up to this brightness the core is the whole spot, which has grown by this much. Beyond it the display flattens the
// top, so the core must shrink back to stay under 5 arcmin wide at half its peak, and only the dim skirt grows.
const float WIDEST_CORE_BRIGHTNESS = 0.65;
const float WIDEST_CORE_GROWTH = 1.24;

// Droplets scatter forwards, so fog takes less from the halo than from the light.
const float HALO_TRANSMITTANCE_EXPONENT = 0.7;
// These are empirical. The halo begins at 1.31^5 thresholds, about where src/render/scenery/light_points.rs culls it.
const float HALO_GAIN = 0.045;
const float HALO_EXPONENT = 0.2;
const float HALO_ONSET = 1.31;
const float MIN_HALO_RADIUS_RAD = 0.02;
const float MAX_HALO_RADIUS_RAD = 0.07;
const float HALO_RAD_PER_SQRT_GLOW = 0.35;
// The eye adds glare of its own: this fraction of the brightness beyond the onset.
const float GLARE_GAIN = 0.006;
const float GLARE_ONSET = 2.0;

// A sprite whose centre leaves the picture is clipped whole, so it is kept within this and lit from its true centre.
const float MAX_NDC = 0.9999;

bool is_hidden(vec2 centre_px, float along_axis_m, float distance_m) {
    // Any one of the four nearest pixels will do, or a light on a mast or on the ground would blink as it moves.
    vec2 centre_uv = centre_px / frame.size;
    vec4 depths = max(textureGather(scenery_depths, centre_uv), textureGather(water_depths, centre_uv));
    float farthest_depth = min(min(depths.x, depths.y), min(depths.z, depths.w));
    bool is_below_horizon = distance_m > frame.horizon_m && position_m.z < frame.horizon_sine * distance_m;
    return is_below_horizon || farthest_depth * (along_axis_m - slack_m) > frame.near_m;
}

void main() {
    vec4 clip = frame.to_clip * vec4(position_m, 1.0);
    vec2 centre_px = clip_to_uv(clip) * frame.size;
    float distance_m = length(position_m);
    float transmittance = transmittance_to(distance_m, height_of_m(position_m))
        * cloud_and_bank_transmittance(position_m / distance_m, distance_m);
    float brightness = point_brightness(luminance(thresholds) * transmittance);
    float pixel_rad = frame.pixel_rad / target.scale.y;
    float radius_px = max(MIN_SPRITE_RADIUS_PX, MIN_RADIUS_RAD / pixel_rad);
    float core_radius_px;
    if (IS_HALO) {
        float scattered = luminance(thresholds) * pow(transmittance, HALO_TRANSMITTANCE_EXPONENT)
            * (1.0 - transmittance) * target.fogginess;
        float fog_glow = threshold_brightness() * max(HALO_GAIN * (pow(scattered, HALO_EXPONENT) - HALO_ONSET), 0.0);
        brightness = fog_glow + GLARE_GAIN * max(brightness - GLARE_ONSET, 0.0);
        float radius_rad = min(MIN_HALO_RADIUS_RAD + HALO_RAD_PER_SQRT_GLOW * sqrt(fog_glow), MAX_HALO_RADIUS_RAD);
        radius_px = max(radius_rad / pixel_rad, MIN_SPRITE_RADIUS_PX);
        core_radius_px = radius_px;
    } else {
        float growth = 1.0 + GROWTH_PER_STOP * log2(1.0 + 2.0 * brightness);
        float flattening = clamp((brightness - WIDEST_CORE_BRIGHTNESS) / (MAX_PEAK - WIDEST_CORE_BRIGHTNESS), 0.0, 1.0);
        float lens_radius_px = LENS_RADIUS_M / (distance_m * pixel_rad);
        core_radius_px = max(radius_px * min(growth, mix(WIDEST_CORE_GROWTH, 1.0, flattening)), lens_radius_px);
        radius_px = max(radius_px * growth, lens_radius_px);
    }
    radius_px = min(radius_px, MAX_SPRITE_RADIUS_PX);
    core_radius_px = min(core_radius_px, radius_px);
    peak = white_balanced(point_hue()) * min(brightness, MAX_PEAK);
    spot = vec4(centre_px * target.scale, 1.0 / (radius_px * radius_px), 1.0 / (core_radius_px * core_radius_px));
    gl_PointSize = 2.0 * radius_px;
    bool is_shown = brightness > 0.0 && !is_hidden(centre_px, clip.w, distance_m);
    gl_Position = vec4(is_shown ? clamp(clip.xy / clip.w, -MAX_NDC, MAX_NDC) : OFF_SCREEN, 0.5, 1.0);
}
