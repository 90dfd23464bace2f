// How the surface of water reflects.

// Of the facets that a pixel does not resolve, a low eye sees mostly the ones that lean towards it. The form of this
// mean cosine is empirical.
float seen_cosine_of(float facing, float variance) {
    return facing + 0.5 * variance * (1.0 - facing) / (0.7 * sqrt(variance) + facing);
}

// This is Schlick's approximation.
float fresnel(float cosine) {
    // Water, whose refractive index is 1.34, reflects this much at normal incidence.
    const float WATER_F0 = 0.021;
    float grazing = 1.0 - cosine;
    float grazing_sq = grazing * grazing;
    return WATER_F0 + (1.0 - WATER_F0) * grazing_sq * grazing_sq * grazing;
}

// Gives the radiance, for each unit of sunlight, of facets whose slopes are Gaussian, after Cox and Munk.
float glitter(vec3 ray, vec2 tilt, float variance, float seen_cosine) {
    // It keeps the slope finite when both the sun and the ray graze the sea.
    const float MIN_HALFWAY_Z = 0.01;
    // (1 - x / 16)^16, which takes four squarings, stands in for exp(-x).
    const float EXP_POWER = 16.0;

    vec3 halfway = to_key - ray;
    vec2 needed_tilt = halfway.xy / max(halfway.z, MIN_HALFWAY_Z);
    vec2 miss = needed_tilt - tilt;
    float inverse_variance = 1.0 / variance;
    float falloff = max(1.0 - dot(miss, miss) * inverse_variance / EXP_POWER, 0.0);
    falloff *= falloff;
    falloff *= falloff;
    falloff *= falloff;
    float secant_sq = 1.0 + dot(needed_tilt, needed_tilt);
    float density = falloff * falloff * inverse_variance * secant_sq * secant_sq;
    return fresnel(0.5 * length(halfway)) * density / (4.0 * PI * seen_cosine);
}
