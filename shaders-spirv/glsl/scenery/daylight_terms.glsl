// The frame's values that light and weather a surface. frame.glsl describes them. Locations 0 to 6 are left free.

#include "common/terms.glsl"

const float WINDOW_CD_M2 = 3.6;

DERIVED_TERM(7, 0, vec3, high_key_light, frame.high_key_light)
DERIVED_TERM(7, 3, float, snowiness, frame.snowiness)
DERIVED_TERM(8, 0, vec3, high_sky_light, frame.high_sky_light)
// This is the light of a lit window, for each unit of its albedo.
DERIVED_TERM(8, 3, float, window_light, WINDOW_CD_M2 * frame.lamp_exposure)
DERIVED_TERM(9, 0, vec3, to_key, frame.to_key)
DERIVED_TERM(9, 3, float, mean_sunlit, frame.mean_sunlit)
DERIVED_TERM(10, 0, vec3, to_sun, frame.to_sun)
DERIVED_TERM(10, 3, float, wetness, frame.wetness)
DERIVED_TERM(11, 0, vec3, haze_ambient, frame.haze_ambient)
DERIVED_TERM(11, 3, float, wet_height_m, frame.surf_circle_m.w)
DERIVED_TERM(12, 0, vec3, haze_sky, frame.haze_sky)
DERIVED_TERM(12, 3, float, surf_radius_m, frame.surf_circle_m.z)
DERIVED_TERM(13, 0, vec3, haze_key, frame.haze_key)
