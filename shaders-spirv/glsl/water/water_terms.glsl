// What water_shade.vert hands to water_shade.frag. frame.glsl and water.glsl describe the values of the same names.

#include "common/terms.glsl"

// Its component along the view's axis is 1.
VARYING(0, 0) vec3 view_ray;
// This is the dot product of that ray and the direction of the sun.
VARYING(0, 3) float view_ray_sunward;

vec3 clip_row(int row) {
    return vec3(frame.to_clip[0][row], frame.to_clip[1][row], frame.to_clip[2][row]);
}

DERIVED_TERM(1, 0, vec3, to_key, frame.to_key)
DERIVED_TERM(1, 3, float, eye_height_m, frame.eye_height_m)
// These three are the rows from the eye's space to u, v and their divisor in the picture.
DERIVED_TERM(2, 0, vec3, to_u, 0.5 * (clip_row(0) + clip_row(3)))
DERIVED_TERM(2, 3, float, pixel_rad, frame.pixel_rad)
DERIVED_TERM(3, 0, vec3, to_v, 0.5 * (clip_row(1) + clip_row(3)))
DERIVED_TERM(3, 3, float, horizon_sine, frame.horizon_sine)
DERIVED_TERM(4, 0, vec3, to_w, clip_row(3))
DERIVED_TERM(4, 3, float, earth_curvature_per_m, 1.0 / frame.earth_radius_m)
// The eye's uv in each cascade, two to a vector.
DERIVED_TERM(5, 0, vec4, long_cascades_eye_uv, vec4(water.tiles[0].xy, water.tiles[1].xy))
DERIVED_TERM(6, 0, vec4, short_cascades_eye_uv, vec4(water.tiles[2].xy, water.tiles[3].xy))
DERIVED_TERM(7, 0, vec2, gusts_eye_uv, water.tiles[GUST_TILE].xy)
DERIVED_TERM(7, 2, vec2, to_east_north, water.to_east_north)
DERIVED_TERM(8, 0, vec4, to_cloud_shadow, frame.to_cloud_shadow)

// There is no room for more floats, so the values below travel as half floats, four to half a location. They are
// functions, so that each is unpacked where it is used and takes no registers before.
#ifdef SENDS_TERMS
uvec2 as_halves(vec4 value) {
    return uvec2(packHalf2x16(value.xy), packHalf2x16(value.zw));
}

#define HALF_TERMS(place, first, triple, triple_value, single, single_value) \
    DERIVED_TERM(place, first, uvec2, triple, as_halves(vec4(triple_value, single_value)))
#else
#define HALF_TERMS(place, first, triple, triple_value, single, single_value) \
    TERM(place, first) uvec2 triple##_term; \
    vec3 triple() { \
        return TAKES_TERMS ? vec3(unpackHalf2x16(triple##_term.x), unpackHalf2x16(triple##_term.y).x) : triple_value; \
    } \
    float single() { \
        return TAKES_TERMS ? unpackHalf2x16(triple##_term.y).y : single_value; \
    }
#endif

// Distances are in kilometres, to stay within the range of a half float.
const float KILOMETRE_M = 1000.0;

HALF_TERMS(9, 0, key_light, frame.key_light, mean_sunlit, frame.mean_sunlit)
HALF_TERMS(9, 2, deep_light, water.deep_light, mirror_range, sky_mirror_range())
HALF_TERMS(10, 0, white_light, water.white_light, sunlit_light, water.sunlit_light)
HALF_TERMS(10, 2, crest_light, water.crest_light, shaded_light, water.shaded_light)
HALF_TERMS(11, 0, haze_ambient, frame.haze_ambient, sea_halvings_per_km, frame.sea_halvings_per_m * KILOMETRE_M)
HALF_TERMS(11, 2, haze_sky, frame.haze_sky, v_per_rad, 1.0 / (frame.pixel_rad * frame.size.y))
HALF_TERMS(12, 0, haze_key, frame.haze_key, u_per_rad, 1.0 / (frame.pixel_rad * frame.size.x))
HALF_TERMS(12, 2, haze_below, frame.haze_below, spindrift, water.spindrift)
HALF_TERMS(13, 0, hidden_variance, water.hidden_variance.xyz, max_hidden_variance, water.hidden_variance.w)
// These are the rows of the white balance.
HALF_TERMS(13, 2, to_red, frame.white_balance[0].rgb, rod_limit, frame.rod_limit)
HALF_TERMS(14, 0, to_green, frame.white_balance[1].rgb, horizon_km, frame.horizon_m / KILOMETRE_M)
HALF_TERMS(14, 2, to_blue, frame.white_balance[2].rgb, whitecap_threshold, water.whitecap_threshold)
