#version 450
// One triangle that covers the screen, at infinite depth, with the terms that the sea is shaded by.
#extension GL_GOOGLE_include_directive : require
#define SENDS_TERMS
#include "common/frame.glsl"
#include "water/sky_mirror.glsl"
#include "water/water.glsl"
#include "water/water_terms.glsl"

void main() {
    vec2 uv = fullscreen_corner(gl_VertexIndex);
    gl_Position = vec4(2.0 * uv - 1.0, 0.0, 1.0);
    view_ray = view_ray_at(uv);
    view_ray_sunward = dot(view_ray, frame.to_sun);

    to_key = frame.to_key;
    eye_height_m = frame.eye_height_m;
    key_light = frame.key_light;
    pixel_rad = frame.pixel_rad;
    deep_light = water.deep_light;
    spindrift = water.spindrift;
    white_light = water.white_light.rgb;
    mirror_range = sky_mirror_range();
    crest_light = water.crest_light.rgb;
    sea_halvings_per_m = frame.sea_halvings_per_m;
    haze_ambient = frame.haze_ambient;
    earth_curvature_per_m = 1.0 / frame.earth_radius_m;
    haze_sky = frame.haze_sky;
    mean_sunlit = frame.mean_sunlit;
    haze_key = frame.haze_key;
    horizon_sine = frame.horizon_sine;
    haze_below = frame.haze_below;
    horizon_m = frame.horizon_m;
    hidden_variance = water.hidden_variance;
    long_cascades_eye_uv = vec4(water.tiles[0].xy, water.tiles[1].xy);
    short_cascades_eye_uv = vec4(water.tiles[2].xy, water.tiles[3].xy);
    gusts_eye_uv = water.tiles[GUST_TILE].xy;
    to_east_north = water.to_east_north;
    to_cloud_shadow = frame.to_cloud_shadow;
}
