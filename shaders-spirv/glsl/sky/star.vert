#version 450
// A star, as a point sprite.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "air/haze.glsl"
#include "lights/sprite.glsl"
#include "sky/celestial.glsl"

// These mirror `Star` in src/air/stars.rs.
layout(location = 0) in vec3 direction;
layout(location = 1) in vec3 light_lx;

layout(location = 2) flat out vec3 sky_light;

// The faintest star that shows has this display value in the dark, and more on a brighter sky.
const float THRESHOLD_BRIGHTNESS = 0.011;
const float THRESHOLD_PER_ADAPTED_LIGHT = 0.1;
// A display cannot span the range of the stars, so a power compresses it.
const float BRIGHTNESS_EXPONENT = 0.62;
// A star fades in between these multiples of the faintest one's illuminance.
const float MIN_THRESHOLDS = 0.6;
const float FULL_THRESHOLDS = 2.0;
const float MAX_PEAK = 1.2;
const float MIN_RADIUS_RAD = 0.0011;
// A bright star's radius is larger by this fraction.
const float MAX_GROWTH = 0.25;
// The eye sees little colour in so faint a point, so it is mixed with a bluish white.
const vec3 FAINT_TINT = vec3(0.9, 1.0, 1.25);
const float FAINT_TINT_FRACTION = 0.55;
// It keeps a hidden star from dividing by zero.
const float THRESHOLDS_EPSILON = 1e-6;
// A lower star's sprite would reach onto the sea.
const float HORIZON_MARGIN_PX = 2.0;

void main() {
    vec3 unrefracted = equatorial_to_local(direction);
    vec3 ray = refracted(unrefracted);
    vec4 clip = frame.to_clip * vec4(ray, 0.0);
    vec2 screen_uv = clip_to_uv(clip);
    vec3 thresholds = light_lx * celestial_transmittance(ray, screen_uv) * celestial.to_local[0].w;
    float seen_thresholds = luminance(thresholds);
    float brightness = (THRESHOLD_BRIGHTNESS + THRESHOLD_PER_ADAPTED_LIGHT * frame.adapted_light)
        * pow(seen_thresholds, BRIGHTNESS_EXPONENT)
        * smoothstep(MIN_THRESHOLDS, FULL_THRESHOLDS, seen_thresholds);
    float radius_px =
        max(MIN_SPRITE_RADIUS_PX, MIN_RADIUS_RAD / celestial.pixel_rad) * (1.0 + MAX_GROWTH * min(brightness, 1.0));
    vec3 hue = thresholds / max(seen_thresholds, THRESHOLDS_EPSILON);
    sky_light = from_display(textureLod(sky_layer, sky_uv(ray), 0.0).rgb);
    peak = white_balanced(mix(hue, FAINT_TINT, FAINT_TINT_FRACTION)) * min(brightness, MAX_PEAK);
    spot = vec4(celestial.target.xy + screen_uv * celestial.target.zw, vec2(1.0 / (radius_px * radius_px)));
    gl_PointSize = 2.0 * min(radius_px, MAX_SPRITE_RADIUS_PX);
    bool is_shown = clip.w > 0.0
        && brightness > 0.0
        && ray.z > frame.horizon_sine + HORIZON_MARGIN_PX * celestial.pixel_rad
        && distance(unrefracted, celestial.to_moon) > celestial.moon_radius_rad;
    gl_Position = vec4(is_shown ? clip.xy / clip.w : OFF_SCREEN, 0.5, 1.0);
}
