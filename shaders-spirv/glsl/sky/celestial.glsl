// What the shaders of the sun, the moon and the stars share.

#include "post/layers.glsl"

layout(set = 2, binding = 0) uniform sampler2D clouds;

// It mirrors `CelestialConstants` in src/render/air/celestial.rs.
layout(push_constant) uniform CelestialConstants {
    // The rows of the rotation from equatorial axes to east, north and up. The first's w is one over the illuminance
    // of the faintest star that shows.
    vec4 to_local[3];
    vec3 to_moon;
    float moon_radius_rad;
    vec3 moon_light;
    // The angle that one of the target's pixels spans.
    float pixel_rad;
    // The view's top left corner in the target, and its size there, in pixels.
    vec4 target;
} celestial;

const float SUN_RADIUS_RAD = 0.00465;
// The discs are drawn this far away, where the near plane cannot clip them.
const float DISC_DISTANCE_M = 1e5;

vec3 equatorial_to_local(vec3 direction) {
    return vec3(
        dot(celestial.to_local[0].xyz, direction),
        dot(celestial.to_local[1].xyz, direction),
        dot(celestial.to_local[2].xyz, direction));
}

// Gives the fraction of the sky that neither the sea nor the foreground hides.
float uncovered_at(vec2 screen_uv) {
    return (1.0 - textureLod(foreground_layer, screen_uv, 0.0).a)
        * (1.0 - background_coverage(textureLod(sea_layer, screen_uv, 0.0)));
}

float clear_of_cloud(vec3 ray) {
    // It is over 1, so that a cloud that is nearly opaque hides what is behind it wholly.
    const float OPACITY_GAIN = 1.12;
    return saturate(1.0 - OPACITY_GAIN * textureLod(clouds, sky_uv(ray), 0.0).a);
}

// Lifts a direction by the refraction of the air.
vec3 refracted(vec3 direction) {
    // The formula does not hold further down.
    const float MIN_ELEVATION_DEG = -1.0;
    // It is a little over 1, so that the zenith has a direction to be lifted in.
    const float UP_LENGTH = 1.0001;
    float elevation_deg = max(degrees(asin(direction.z)), MIN_ELEVATION_DEG);
    // This is Sæmundsson's formula, with its 1.02 minutes of arc in radians.
    float lift_rad = 2.967e-4 / tan(radians(elevation_deg + 10.3 / (elevation_deg + 5.11)));
    vec3 upward = normalize(vec3(-direction.z * direction.xy, UP_LENGTH - direction.z * direction.z));
    return normalize(direction + lift_rad * upward);
}

// Gives what the clear air, the haze, the clouds and the nearer layers leave of the light of the moon or a star.
vec3 celestial_transmittance(vec3 ray, vec2 screen_uv) {
    const float SCALE_HEIGHT_M = 8000.0;
    // It holds the air at the horizon to 29 air masses.
    const float MIN_SINE = 0.035;
    const vec3 ZENITH_OPTICAL_DEPTH = vec3(0.05, 0.08, 0.14);
    float clear = clear_of_cloud(ray);
    float air_masses = exp(-frame.eye_height_m / SCALE_HEIGHT_M) / (max(ray.z, 0.0) + MIN_SINE);
    return exp(-ZENITH_OPTICAL_DEPTH * air_masses)
        * (transmittance_to_space(ray.z) * clear * clear * uncovered_at(screen_uv));
}
