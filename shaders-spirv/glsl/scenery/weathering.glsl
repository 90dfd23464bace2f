// What rain and snow do to a surface. Albedos are sRGB. Declare `snowiness` and `wetness` before including this.

const vec3 SNOW_ALBEDO = vec3(0.86, 0.88, 0.91);
// Rain takes this fraction off the albedo.
const float RAIN_DARKENING = 0.2;

// Gives the fraction that snow covers. `noise` is from 0 to 1, and snow settles first where it is high.
float snow_cover(float normal_z, float noise) {
    // These ramps are empirical. Snow holds fully on slopes up to 44 degrees, and not at all beyond 59.
    float patches = saturate(4.0 * (1.5 * snowiness + noise - 1.2));
    float holding = saturate(5.0 * normal_z - 2.6);
    float onset = saturate(8.0 * snowiness);
    return patches * holding * onset;
}

vec3 weathered(vec3 albedo, float snow) {
    return mix(albedo * (1.0 - RAIN_DARKENING * wetness), SNOW_ALBEDO, snow);
}
