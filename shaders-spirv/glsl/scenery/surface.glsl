// A point of a surface, and how it reflects light. See docs/shading.md.

// A dielectric of refractive index 1.5 reflects this much at normal incidence.
const float SPECULAR_F0 = 0.04;

struct Surface {
    vec3 position_m;
    // The unit vector from the eye.
    vec3 ray;
    float distance_m;
    vec3 albedo;
    float glow;
    vec3 normal;
    float roughness;
};

// This cubic fit is within 0.003 of the sRGB curve.
vec3 decode_srgb(vec3 encoded) {
    return encoded * (encoded * (encoded * 0.3053 + 0.6822) + 0.0125);
}

// `albedo` is sRGB, and `normal` need not be of unit length.
Surface surface_at(vec3 position_m, vec3 albedo, float glow, vec3 normal, float roughness) {
    float distance_m = length(position_m);
    vec3 ray = position_m * (1.0 / distance_m);
    return Surface(position_m, ray, distance_m, decode_srgb(albedo), glow, normalize(normal), roughness);
}

// Gives a white surface's radiance for each lux that comes from `to_light`.
float lambert(Surface surface, vec3 to_light) {
    return max(dot(surface.normal, to_light), 0.0) / PI;
}

// Gives what the highlight adds to the albedo: GGX with Kelemen's visibility.
float highlight(Surface surface, vec3 to_light) {
    // These keep the highlight finite, against the light and on a polished surface.
    const float MIN_HALFWAY_SQ = 0.3;
    const float MIN_ALPHA = 0.02;

    vec3 halfway = to_light - surface.ray;
    float halfway_sq = max(dot(halfway, halfway), MIN_HALFWAY_SQ);
    float n_dot_h = dot(surface.normal, halfway);
    float alpha = surface.roughness * surface.roughness + MIN_ALPHA;
    float denominator = n_dot_h * n_dot_h / halfway_sq * (alpha * alpha - 1.0) + 1.0;
    return SPECULAR_F0 * (1.0 - alpha) * alpha * alpha / (denominator * denominator * halfway_sq);
}

// Gives the sRGB albedo and the glow of a painted texel, whose alpha marks the windows that are lit at night.
vec4 with_windows(vec3 paint, vec4 texel, float window_glow) {
    const vec3 WINDOW_COLOUR = vec3(1.0, 0.86, 0.62);
    float glow = texel.a * window_glow;
    return vec4(mix(paint * texel.rgb, WINDOW_COLOUR, min(2.0 * glow, 1.0)), glow);
}
