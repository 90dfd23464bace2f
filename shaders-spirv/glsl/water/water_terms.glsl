// What water_shade.vert hands to water_shade.frag. frame.glsl and water.glsl describe the values of the same names.

#include "common/terms.glsl"

// Its component along the view's axis is 1.
VARYING(0, 0) vec3 view_ray;
// This is the dot product of that ray and the direction of the sun.
VARYING(0, 3) float view_ray_sunward;
TERM(1, 0) vec3 to_key;
TERM(1, 3) float eye_height_m;
// These three are the rows from the eye's space to u, v and their divisor in the picture.
TERM(2, 0) vec3 to_u;
TERM(2, 3) float pixel_rad;
TERM(3, 0) vec3 to_v;
TERM(3, 3) float horizon_sine;
TERM(4, 0) vec3 to_w;
TERM(4, 3) float earth_curvature_per_m;
// The eye's uv in each cascade, two to a vector.
TERM(5, 0) vec4 long_cascades_eye_uv;
TERM(6, 0) vec4 short_cascades_eye_uv;
TERM(7, 0) vec2 gusts_eye_uv;
TERM(7, 2) vec2 to_east_north;
TERM(8, 0) vec4 to_cloud_shadow;
// There is no room for more floats, so the values below travel in these as half floats, eight to a vector.
TERM(9, 0) uvec4 key_and_deep;
TERM(10, 0) uvec4 white_and_crest;
TERM(11, 0) uvec4 ambient_and_sky;
TERM(12, 0) uvec4 aureole_and_below;
TERM(13, 0) uvec4 variance_and_red;
TERM(14, 0) uvec4 green_and_blue;
// Distances travel in kilometres, and extinction for each kilometre, to stay within the range of a half float.
const float KILOMETRE_M = 1000.0;

#ifdef RECEIVES_TERMS
vec4 first_half(uvec4 halves) {
    return vec4(unpackHalf2x16(halves.x), unpackHalf2x16(halves.y));
}

vec4 second_half(uvec4 halves) {
    return first_half(halves.zwxy);
}

vec3 key_light = first_half(key_and_deep).rgb;
float spindrift = first_half(key_and_deep).a;
vec3 deep_light = second_half(key_and_deep).rgb;
float mirror_range = second_half(key_and_deep).a;
vec3 white_light = first_half(white_and_crest).rgb;
float mean_sunlit = first_half(white_and_crest).a;
vec3 crest_light = second_half(white_and_crest).rgb;
float sea_halvings_per_m = second_half(white_and_crest).a / KILOMETRE_M;
vec3 haze_ambient = first_half(ambient_and_sky).rgb;
float shaded_light = first_half(ambient_and_sky).a;
vec3 haze_sky = second_half(ambient_and_sky).rgb;
float sunlit_light = second_half(ambient_and_sky).a;
vec3 haze_key = first_half(aureole_and_below).rgb;
float horizon_m = first_half(aureole_and_below).a * KILOMETRE_M;
vec3 haze_below = second_half(aureole_and_below).rgb;
float rod_limit = second_half(aureole_and_below).a;
vec4 hidden_variance = first_half(variance_and_red);
mat3 white_balance =
    mat3(second_half(variance_and_red).rgb, first_half(green_and_blue).rgb, second_half(green_and_blue).rgb);
// The picture's uv for each radian.
vec2 uv_per_rad = vec2(first_half(green_and_blue).a, second_half(green_and_blue).a);
#endif
