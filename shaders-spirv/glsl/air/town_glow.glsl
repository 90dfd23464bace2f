// The light of towns on the haze and on the clouds. src/air/glow.rs describes the sources.
//
// Each component of a vec4 is one town. There is no loop or branch, since lavapipe compiles a shader anew for each
// value of a uniform that steers one.

// It mirrors src/air/glow.rs.
const vec3 GLOW_COLOUR = vec3(1.8, 0.85, 0.2);

// Gives the light that the haze scatters towards the eye, along a ray that leaves the atmosphere.
vec3 glow_in_haze(vec3 ray) {
    // The haze has thinned to a half at this height.
    const float HALF_HEIGHT_M = 700.0;
    const float LN_2 = 0.6931;
    // Haze scatters most light forwards, and so only this share as much sideways as an even scatterer would.
    const float SIDEWAYS_SHARE = 0.4;

    vec4 east_m = frame.glow_easts_m;
    vec4 north_m = frame.glow_norths_m;
    vec4 radius_m = frame.glow_radii_m;
    vec4 along_m = east_m * ray.x + north_m * ray.y - frame.eye_height_m * ray.z;
    vec4 distance_sq = east_m * east_m + north_m * north_m + frame.eye_height_m * frame.eye_height_m;
    vec4 miss_sq = max(distance_sq - along_m * along_m, 0.0) + radius_m * radius_m;
    // This is the integral of the inverse square of the distance from the town, with a fit for its arc tangent.
    vec4 per_m = 0.5 * PI * (1.0 + along_m * inversesqrt(along_m * along_m + 2.8 * miss_sq)) * inversesqrt(miss_sq);
    vec4 nearest_m = max(along_m, 0.0);
    vec4 height = (frame.eye_height_m + ray.z * (nearest_m + 0.5 * radius_m)) / HALF_HEIGHT_M;
    vec4 transmittance = exp2(-0.5 * frame.sea_halvings_per_m * nearest_m);
    float light = dot(frame.glow_intensities, per_m * transmittance / (1.0 + height * height));
    return GLOW_COLOUR * (light * SIDEWAYS_SHARE * LN_2 * frame.sea_halvings_per_m / (4.0 * PI));
}

// Gives the light that the underside of a cloud sends back.
vec3 glow_on_cloud(vec2 east_north_m, float height_m) {
    const float CLOUD_ALBEDO = 0.7;
    // A cloud's sides take light too, as if it were this share of the town's radius higher.
    const float SIDE_SHARE = 0.4;

    vec4 east_m = frame.glow_easts_m - east_north_m.x;
    vec4 north_m = frame.glow_norths_m - east_north_m.y;
    vec4 radius_m = frame.glow_radii_m;
    vec4 per_m = inversesqrt(east_m * east_m + north_m * north_m + height_m * height_m + radius_m * radius_m);
    float light = dot(frame.glow_intensities, max(height_m + SIDE_SHARE * radius_m, 0.0) * per_m * per_m * per_m);
    return GLOW_COLOUR * (light * CLOUD_ALBEDO / PI);
}
