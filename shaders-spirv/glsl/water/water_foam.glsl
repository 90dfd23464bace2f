// What foam looks like, given how much of it there is. Include water_waves.glsl before this.

// Less foam than this is not drawn.
const float MIN_FOAM = 0.012;
// The foam's patterns are read from the gust map at a scale this much finer.
const float FOAM_TILES_PER_GUST_TILE = 288.0;

struct Foam {
    // The fraction of the pixel that is white.
    float coverage;
    // How much light it gets, for its heaps and creases. It is about 1.
    float relief;
};

// `footprint_m` is the pixel's on the face of the wave, which can be far smaller than on level water.
Foam foam_at(SeaSample sea, vec2 rest_m, float footprint_m) {
    float log2_footprint_m = approx_log2(footprint_m);
    // The leanest quality makes do with the foam noise.
    vec2 lace_billows = vec2(sea.foam_noise);
    float plain = saturate(0.4 * log2_footprint_m + 0.6);
    if (SHADED_CASCADES == CASCADES) {
        vec2 uv = FOAM_TILES_PER_GUST_TILE * uv_in_tile(TILES[GUST_TILE], gusts_eye_uv, rest_m);
        float mip = log2_footprint_m + log2(FOAM_TILES_PER_GUST_TILE * GUST_TEXELS / TILES[GUST_TILE].x);
        lace_billows = textureLod(gust_map, uv, snapped_mip(mip)).gb;
        plain = saturate(0.3 * log2_footprint_m + 0.1);
    }
    // These ramps are empirical. Thick foam is heaped and has few holes. As it thins it opens into lace, and the
    // thinnest is translucent. Far off, that gives way to the plain mean.
    float amount = min(sea.foam, 1.3);
    float lace_weight = SHADED_CASCADES == CASCADES ? 0.75 : 0.35;
    float pattern = lace_weight * (lace_billows.x - 0.5) + 0.65 * (sea.foam_noise - 0.5);
    float threads = saturate(2.0 * (0.85 * amount + pattern) - 0.62);
    float opacity = saturate(amount * (2.7 - 1.7 * min(amount, 1.0)));
    float coverage = mix(mix(0.1 * amount, opacity, threads), saturate(amount), plain);
    float relief = 0.86 + 0.1 * amount + (1.0 - plain) * 0.55 * (lace_billows.y - 0.55);
    return Foam(coverage, relief);
}
