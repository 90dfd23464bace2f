// The frame's values that light and weather a surface. frame.glsl describes them. Locations 0 to 6 are left free.

#include "common/terms.glsl"

TERM(7, 0) vec3 high_key_light;
TERM(7, 3) float snowiness;
TERM(8, 0) vec3 high_sky_light;
// This is the light of a lit window, for each unit of its albedo.
TERM(8, 3) float window_light;
TERM(9, 0) vec3 to_key;
TERM(9, 3) float mean_sunlit;
TERM(10, 0) vec3 to_sun;
TERM(10, 3) float wetness;
TERM(11, 0) vec3 haze_ambient;
TERM(11, 3) float wet_height_m;
TERM(12, 0) vec3 haze_sky;
TERM(12, 3) float surf_radius_m;
TERM(13, 0) vec3 haze_key;

#ifndef RECEIVES_TERMS
void load_daylight_terms() {
    const float WINDOW_CD_M2 = 3.6;
    high_key_light = frame.high_key_light;
    snowiness = frame.snowiness;
    high_sky_light = frame.high_sky_light;
    window_light = WINDOW_CD_M2 * frame.lamp_exposure;
    to_key = frame.to_key;
    mean_sunlit = frame.mean_sunlit;
    to_sun = frame.to_sun;
    wetness = frame.wetness;
    haze_ambient = frame.haze_ambient;
    wet_height_m = frame.surf_circle_m.w;
    haze_sky = frame.haze_sky;
    surf_radius_m = frame.surf_circle_m.z;
    haze_key = frame.haze_key;
}
#endif
