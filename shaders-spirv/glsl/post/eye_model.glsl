// The eye model, which turns white-balanced light into display values. See docs/sky.md.

// Values up to here are shown as they are, so contrast in haze is what was computed.
const float KNEE = 0.6;

// `rod_limit` is the luminance below which only the rods see.
vec3 with_night_vision(vec3 colour, float rod_limit) {
    // Night vision is bluish, and takes away no more than this fraction of the colour.
    const vec3 ROD_TINT = vec3(0.76, 1.0, 1.55);
    const float MAX_ROD_FRACTION = 0.8;
    // It keeps an empty pixel from dividing by zero.
    const float EPSILON = 1e-12;
    float brightness = luminance(colour);
    return mix(colour, brightness * ROD_TINT, MAX_ROD_FRACTION * rod_limit / (rod_limit + brightness + EPSILON));
}

float shown_peak(float peak) {
    return 1.0 - (1.0 - KNEE) * (1.0 - KNEE) / (peak + 1.0 - 2.0 * KNEE);
}

// A colour whitens with the brightness that the display cannot give it. Its strongest channel stays as it is.
vec3 whitened(vec3 colour) {
    const float WHITENING_RATE = 0.12;
    float peak = max(max_component(colour), KNEE);
    return mix(vec3(peak), colour, 1.0 / (1.0 + WHITENING_RATE * (peak - shown_peak(peak))));
}

vec3 encode_srgb(vec3 linear) {
    // The straight part of the curve is that of IEC 61966-2-1.
    const float TOE_SLOPE = 12.92;
    const float TOE_END = 0.0031308;
    vec3 sqrt_linear = sqrt(linear);
    // This fit is within a quarter of a level of the rest, at a fraction of the cost of a power.
    vec3 curve = 0.824995 * sqrt_linear + 0.305137 * sqrt(sqrt_linear) - 0.051749 * linear - 0.078384;
    return mix(curve, TOE_SLOPE * linear, lessThan(linear, vec3(TOE_END)));
}

// Compresses the highlights, which keeps their hue, and encodes the result.
vec3 to_display(vec3 colour) {
    float peak = max(max_component(colour), KNEE);
    return encode_srgb(colour * (shown_peak(peak) / peak));
}

// Undoes `to_display` to within a third of a level.
vec3 from_display(vec3 display) {
    const float TOE_SLOPE = 12.92;
    const float TOE_END = 0.04045;
    // The display's white stands for a light of about 50.
    const float MAX_SHOWN = 0.997;
    vec3 base = (display + 0.055) / 1.055;
    // This is a fit of the power 2.4.
    vec3 curve = base * base * (0.084970 + 1.040787 * sqrt(base) - 0.126286 * base);
    vec3 linear = mix(curve, display / TOE_SLOPE, lessThan(display, vec3(TOE_END)));
    float shown = clamp(max_component(linear), KNEE, MAX_SHOWN);
    return linear * (((1.0 - KNEE) * (1.0 - KNEE) / (1.0 - shown) + 2.0 * KNEE - 1.0) / shown);
}
