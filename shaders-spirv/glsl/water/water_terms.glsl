// What water_shade.vert hands to water_shade.frag. frame.glsl and water.glsl describe the values of the same names.

#include "common/terms.glsl"

// Its component along the view's axis is 1.
VARYING(0, 0) vec3 view_ray;
// This is the dot product of that ray and the direction of the sun.
VARYING(0, 3) float view_ray_sunward;
TERM(1, 0) vec3 to_key;
TERM(1, 3) float eye_height_m;
TERM(2, 0) vec3 key_light;
TERM(2, 3) float pixel_rad;
TERM(3, 0) vec3 deep_light;
TERM(3, 3) float spindrift;
TERM(4, 0) vec3 white_light;
TERM(4, 3) float mirror_range;
TERM(5, 0) vec3 crest_light;
TERM(5, 3) float sea_halvings_per_m;
TERM(6, 0) vec3 haze_ambient;
TERM(6, 3) float earth_curvature_per_m;
TERM(7, 0) vec3 haze_sky;
TERM(7, 3) float mean_sunlit;
TERM(8, 0) vec3 haze_key;
TERM(8, 3) float horizon_sine;
TERM(9, 0) vec3 haze_below;
TERM(9, 3) float horizon_m;
TERM(10, 0) vec4 hidden_variance;
// The eye's uv in each cascade, two to a vector.
TERM(11, 0) vec4 long_cascades_eye_uv;
TERM(12, 0) vec4 short_cascades_eye_uv;
TERM(13, 0) vec2 gusts_eye_uv;
TERM(13, 2) vec2 to_east_north;
TERM(14, 0) vec4 to_cloud_shadow;
