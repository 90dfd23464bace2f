// Haze: a colour C0 is seen as C0 t + L (1 - t), where L is the haze's own light and t = 2^(-halvings).
//
// src/air/haze.rs sums the layers once a frame, so the cost here does not grow with their number.

#include "air/haze_light.glsl"

// It is indexed by the square root of a height. `air_at` says what it holds.
layout(set = 0, binding = 3) uniform sampler1D haze_table;

// These mirror src/air/haze.rs.
const float HAZE_CEILING_M = 16384.0;
const float HAZE_KNOTS = 1024.0;
const float M_PER_KM = 1000.0;

// r is the mean halvings per kilometre between the eye and this height. The rest are the fractions that get down to
// here, as in `Transmission` of src/air/daylight.rs: g of the key light's beam, b of the sky, and a of the beam as
// diffuse light.
vec4 air_at(float height_m) {
    float knot = sqrt(max(height_m, 0.0)) * ((HAZE_KNOTS - 1.0) / sqrt(HAZE_CEILING_M));
    return textureLod(haze_table, (knot + 0.5) / HAZE_KNOTS, 0.0);
}

// Gives the transmittance between the eye and a point, from `air_at` the point's height.
float transmittance_to(float distance_m, vec4 air) {
    return exp2(-1.0 / M_PER_KM * distance_m * air.r);
}

float transmittance_to(float distance_m, float height_m) {
    return transmittance_to(distance_m, air_at(height_m));
}

// Gives the halvings along a rising ray, from those straight up and horizontally. It is exact at those two ends.
float slant_halvings(vec2 zenith_horizontal, float sin_elevation) {
    float ratio = zenith_horizontal.x / zenith_horizontal.y;
    return zenith_horizontal.x * inversesqrt(mix(ratio * ratio, 1.0, sin_elevation * sin_elevation));
}

// Gives the transmittance along a ray that leaves the atmosphere. A ray that dips goes down to its lowest point and
// climbs out again.
float transmittance_to_space(float sin_elevation) {
    float dip = saturate(sin_elevation / frame.horizon_sine);
    dip *= dip;
    float rising = slant_halvings(frame.halvings_to_space.xy, max(sin_elevation, 0.0));
    return exp2(-rising - (frame.halvings_to_space.z - frame.halvings_to_space.y) * dip * dip);
}

vec3 haze_light(vec3 ray) {
    vec3 steep = ray.z > 0.0 ? frame.haze_above : frame.haze_below;
    HazeLights lights = HazeLights(steep, frame.haze_ambient, frame.haze_sky, frame.haze_key);
    return haze_light(lights, ray.z, dot(ray, frame.to_sun), dot(ray, frame.to_key));
}
