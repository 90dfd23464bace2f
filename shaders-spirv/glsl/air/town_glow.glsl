// The light of towns on the haze and on the clouds. src/air/glow.rs describes the sources.

// It mirrors src/air/glow.rs.
const vec3 GLOW_COLOUR = vec3(1.8, 0.85, 0.2);

// Gives the light that the haze scatters towards the eye, along a ray that leaves the atmosphere.
vec3 glow_in_haze(vec3 ray) {
    // The haze has thinned to a half at this height.
    const float HALF_HEIGHT_M = 700.0;
    const float LN_2 = 0.6931;
    // Haze scatters most light forwards, and so only this share as much sideways as an even scatterer would.
    const float SIDEWAYS_SHARE = 0.4;
    float light = 0.0;
    for (int index = 0; index < frame.glow_count; index++) {
        vec4 town = frame.glows[index];
        vec3 to_town_m = vec3(town.xy, -frame.eye_height_m);
        float along_m = dot(to_town_m, ray);
        float miss_m = sqrt(max(dot(to_town_m, to_town_m) - along_m * along_m, 0.0) + town.z * town.z);
        // This is the integral of the inverse square of the distance from the town.
        float per_m = (0.5 * PI + atan(along_m / miss_m)) / miss_m;
        float nearest_m = max(along_m, 0.0);
        float height = height_of_m(ray * (nearest_m + 0.5 * town.z)) / HALF_HEIGHT_M;
        float transmittance = exp2(-0.5 * frame.sea_halvings_per_m * nearest_m);
        light += town.w * per_m * transmittance / (1.0 + height * height);
    }
    return GLOW_COLOUR * (light * SIDEWAYS_SHARE * LN_2 * frame.sea_halvings_per_m / (4.0 * PI));
}

// Gives the light that the underside of a cloud sends back.
vec3 glow_on_cloud(vec2 east_north_m, float height_m) {
    const float CLOUD_ALBEDO = 0.7;
    // A cloud's sides take light too, as if it were this share of the town's radius higher.
    const float SIDE_SHARE = 0.4;
    float light = 0.0;
    for (int index = 0; index < frame.glow_count; index++) {
        vec4 town = frame.glows[index];
        vec4 to_town_m = vec4(town.xy - east_north_m, height_m, town.z);
        float per_m = inversesqrt(dot(to_town_m, to_town_m));
        light += town.w * (height_m + SIDE_SHARE * town.z) * per_m * per_m * per_m;
    }
    return GLOW_COLOUR * (light * CLOUD_ALBEDO / PI);
}
