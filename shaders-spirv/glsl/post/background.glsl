// The layers of the sky and the sea, which have fewer pixels than the view and so go through the eye model early.
//
// A texel's colour is a display value, premultiplied by its coverage. The lower half of alpha's range is that coverage,
// and the upper half is the light beyond white, for the bloom. Both can be filtered.

#include "post/eye_model.glsl"

const float COVERED_ALPHA = 127.0 / BYTE_MAX;
// Light above this adds to the bloom.
const float BLOOM_THRESHOLD = 1.0;
// The sun's disc would otherwise drown its whole neighbourhood.
const float MAX_BLOOM_EXCESS = 24.0;

// `colour` is white-balanced light.
vec4 encode_background(vec3 colour, float rod_limit, vec2 pixel) {
    float excess = saturate((max_component(colour) - BLOOM_THRESHOLD) / MAX_BLOOM_EXCESS);
    vec3 display = to_display(whitened(with_night_vision(colour, rod_limit)));
    return vec4(display + dither_noise(pixel) / BYTE_MAX, COVERED_ALPHA + (1.0 - COVERED_ALPHA) * excess);
}

float background_coverage(vec4 texel) {
    return min(texel.a / COVERED_ALPHA, 1.0);
}

float background_excess(vec4 texel) {
    return max(texel.a - COVERED_ALPHA, 0.0) * (MAX_BLOOM_EXCESS / (1.0 - COVERED_ALPHA));
}
