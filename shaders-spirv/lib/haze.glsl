// Haze: C = C0 t + L (1 - t), with t = 2^(-path / halving distance).

// The thickness of full-density haze that equals all there is between the sea and a height.
float haze_below_m(float height_m) {
    float above_top_m = max(height_m - frame.haze_top_m, 0.0);
    return min(height_m, frame.haze_top_m) + frame.haze_thinning_m * (1.0 - exp(-above_top_m / frame.haze_thinning_m));
}

// Between the eye and a point `distance_m` away and `height_m` above the sea.
float transmittance_to(float distance_m, float height_m) {
    // A level ray is taken to rise a metre.
    float rise_m = height_m - frame.eye_height_m;
    rise_m = abs(rise_m) < 1.0 ? 1.0 : rise_m;
    float density = (haze_below_m(frame.eye_height_m + rise_m) - frame.haze_below_eye_m) / rise_m;
    return exp2(-distance_m * density * frame.haze_halvings_per_m);
}

// Between the eye and the sea, `distance_m` away.
float transmittance_to_sea(float distance_m) {
    return exp2(-distance_m * (frame.haze_halvings_per_m * frame.haze_below_eye_m / frame.eye_height_m));
}

// Along a ray that leaves the atmosphere. The Earth's curve lifts even a level ray out of the haze.
float transmittance_to_space(float height_m, float haze_below_start_m, float sin_elevation) {
    float whole_m = frame.haze_top_m + frame.haze_thinning_m;
    float level_sine_sq = 2.0 * whole_m / (PI * frame.earth_radius_m);
    float path_m = (whole_m - haze_below_start_m) * inversesqrt(sin_elevation * sin_elevation + level_sine_sq);
    // A ray that dips goes down to its lowest point and climbs out again.
    float lowest_m = max(height_m - 0.5 * frame.earth_radius_m * sin_elevation * sin_elevation, 0.0);
    float dipping_m = 2.0 * (whole_m - haze_below_m(lowest_m)) * inversesqrt(level_sine_sq) - path_m;
    return exp2(-frame.haze_halvings_per_m * (sin_elevation < 0.0 ? dipping_m : path_m));
}

// The haze at infinity: an ambient term, the bright side of the sky, and the key light's aureole.
vec3 haze_light(vec3 ray) {
    const float ASYMMETRY = 0.68;
    float sunward = 0.5 + 0.5 * dot(ray, frame.to_sun);
    float closeness = inversesqrt(1.0 + ASYMMETRY * ASYMMETRY - 2.0 * ASYMMETRY * dot(ray, frame.to_key));
    float phase = (1.0 - ASYMMETRY * ASYMMETRY) / (4.0 * PI) * closeness * closeness * closeness;
    float level = 1.0 - abs(ray.z);
    vec3 ambient = mix(frame.haze_steep, frame.haze_ambient, level * level * level);
    return ambient + frame.haze_sky * (sunward * sunward * sunward) + frame.haze_key * phase;
}
