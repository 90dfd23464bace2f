#version 450
// One triangle that covers the screen, at infinite depth, with the terms that the sea is shaded by.
#extension GL_GOOGLE_include_directive : require
#define SENDS_TERMS
#include "common/frame.glsl"
#include "water/sky_mirror.glsl"
#include "water/water.glsl"
#include "water/water_terms.glsl"

uvec4 as_halves(vec4 first, vec4 second) {
    return uvec4(packHalf2x16(first.xy), packHalf2x16(first.zw), packHalf2x16(second.xy), packHalf2x16(second.zw));
}

void main() {
    vec2 uv = fullscreen_corner(gl_VertexIndex);
    gl_Position = vec4(2.0 * uv - 1.0, 0.0, 1.0);
    view_ray = view_ray_at(uv);
    view_ray_sunward = dot(view_ray, frame.to_sun);

    mat4 clip_rows = transpose(frame.to_clip);
    to_w = clip_rows[3].xyz;
    to_u = 0.5 * (clip_rows[0].xyz + clip_rows[3].xyz);
    to_v = 0.5 * (clip_rows[1].xyz + clip_rows[3].xyz);
    to_key = frame.to_key;
    eye_height_m = frame.eye_height_m;
    pixel_rad = frame.pixel_rad;
    horizon_sine = frame.horizon_sine;
    earth_curvature_per_m = 1.0 / frame.earth_radius_m;
    long_cascades_eye_uv = vec4(water.tiles[0].xy, water.tiles[1].xy);
    short_cascades_eye_uv = vec4(water.tiles[2].xy, water.tiles[3].xy);
    gusts_eye_uv = water.tiles[GUST_TILE].xy;
    to_east_north = water.to_east_north;
    to_cloud_shadow = frame.to_cloud_shadow;

    vec2 uv_per_rad = 1.0 / (frame.pixel_rad * frame.size);
    key_and_deep = as_halves(vec4(frame.key_light, water.spindrift), vec4(water.deep_light, sky_mirror_range()));
    white_and_crest = as_halves(
        vec4(water.white_light, frame.mean_sunlit), vec4(water.crest_light, frame.sea_halvings_per_m * KILOMETRE_M));
    ambient_and_sky =
        as_halves(vec4(frame.haze_ambient, water.shaded_light), vec4(frame.haze_sky, water.sunlit_light));
    aureole_and_below =
        as_halves(vec4(frame.haze_key, frame.horizon_m / KILOMETRE_M), vec4(frame.haze_below, frame.rod_limit));
    variance_and_red = as_halves(water.hidden_variance, frame.white_balance[0]);
    green_and_blue =
        as_halves(vec4(frame.white_balance[1].rgb, uv_per_rad.x), vec4(frame.white_balance[2].rgb, uv_per_rad.y));
}
