// The slope, the roughness and the foam of the sea in one pixel. Define SHADED_CASCADES before including this.

// Each cascade has slope in r and g, and compression in b. The first two have foam in a, and the last two foam noise.
layout(set = 1, binding = 3) uniform sampler2DArray slope_maps;
// r is the gusts, g and b the lace and the billows of foam, and a how readily crests break. See src/sea/gusts.rs.
layout(set = 1, binding = 4) uniform sampler2D gust_map;

// Each map's size in metres and its rotation, as constants that a compiler can fold into the look-up. They mirror
// `CASCADES` in src/sea/cascade.rs and `GUST_TILE` in src/sea/gusts.rs, and a test holds them to those.
const vec2 TILES[] = {{1103.0, 0.0}, {181.3, 0.42}, {33.7, 1.01}, {6.13, 0.71}, {12100.0, 0.23}};
const float CASCADE_TEXELS = 128.0;
const float GUST_TEXELS = 512.0;

struct SeaSample {
    // It is towards east and north.
    vec2 slope;
    // The same without the ripples.
    vec2 face_slope;
    // How much the water is squeezed together, which is most on a crest.
    float compression;
    // The variance of the slopes that the pixel does not resolve.
    float variance;
    float foam;
    // The pattern in which foam breaks up. Where it is high, foam lasts longest.
    float foam_noise;
    // The strength of the wind here, over its mean.
    float gust;
};

// Two mip levels are blended only near the step from one to the other, which spares most pixels the second.
float snapped_mip(float mip) {
    const float SHARPNESS = 2.5;
    return floor(mip) + saturate(SHARPNESS * fract(mip) - 0.5 * (SHARPNESS - 1.0));
}

vec2 uv_in_tile(vec2 tile, vec2 eye_uv, vec2 rest_m) {
    return eye_uv + complex_mul(vec2(cos(tile.y), -sin(tile.y)) / tile.x, rest_m);
}

vec4 slopes_at(int cascade, vec2 tile, vec2 eye_uv, vec2 rest_m, float log2_footprint_m) {
    if (cascade >= SHADED_CASCADES) return vec4(vec3(ZERO_SLOPE), 0.5);
    float mip = snapped_mip(log2_footprint_m + log2(CASCADE_TEXELS / tile.x));
    return textureLod(slope_maps, vec3(uv_in_tile(tile, eye_uv, rest_m), cascade), mip);
}

// `openness` is the fraction of the open sea's long waves that gets here. A slope's dot product with `per_slope` is how
// much more squarely the eye sees that slope than level water.
SeaSample sample_sea(vec2 rest_m, float log2_footprint_m, float openness, vec2 per_slope) {
    const float MIN_GUST = 0.45;
    const float GUST_RANGE = 1.1;
    // Short waves grow again in any lee, so these fractions of them are left in full shelter.
    const float SHELTERED_RIPPLES = 0.55;
    const float SHELTERED_CHOP = 0.12;
    // A gust raises the ripples at once and leaves the long waves. The chop between them follows it by this fraction.
    const float CHOP_GUST_RESPONSE = 0.4;
    const float MAX_SQUARENESS = 6.0;
    const float GALE_GAIN_PER_SPINDRIFT = 2.2;
    const float FINE_FOAM_NOISE_WEIGHT = 0.6;

    vec2 gust_uv = uv_in_tile(TILES[GUST_TILE], gusts_eye_uv, rest_m);
    float gust_mip = snapped_mip(log2_footprint_m + log2(GUST_TEXELS / TILES[GUST_TILE].x));
    vec4 patterns = textureLod(gust_map, gust_uv, gust_mip);
    float gust = MIN_GUST + GUST_RANGE * patterns.r;
    float ripples = gust * (SHELTERED_RIPPLES + (1.0 - SHELTERED_RIPPLES) * openness);
    float chop = ((1.0 - CHOP_GUST_RESPONSE) + CHOP_GUST_RESPONSE * gust)
        * (SHELTERED_CHOP + (1.0 - SHELTERED_CHOP) * openness);

    vec4 swell = slopes_at(0, TILES[0], long_cascades_eye_uv.xy, rest_m, log2_footprint_m);
    // The face of a long wave is foreshortened less, so it shows shorter waves than level water would.
    if (SHADED_CASCADES == CASCADES) {
        float squareness = 1.0 + dot(swell.xy - ZERO_SLOPE, per_slope) * openness;
        log2_footprint_m -= approx_log2(clamp(squareness, 1.0, MAX_SQUARENESS));
    }
    vec4 waves = slopes_at(1, TILES[1], long_cascades_eye_uv.zw, rest_m, log2_footprint_m);
    vec4 wavelets = slopes_at(2, TILES[2], short_cascades_eye_uv.xy, rest_m, log2_footprint_m);
    vec4 finest = slopes_at(3, TILES[3], short_cascades_eye_uv.zw, rest_m, log2_footprint_m);
    vec4 alphas = vec4(swell.a, waves.a, wavelets.a, finest.a);
    vec3 longest = (swell.xyz - ZERO_SLOPE) * openness;
    // The first two cascades move the surface; the rest only shade it.
    vec3 displacing = longest + (waves.xyz - ZERO_SLOPE) * chop;
    // A gale's roughness would wash out the shapes of its waves, so they are shaded as steeper than they are.
    float gale_gain = 1.0 + GALE_GAIN_PER_SPINDRIFT * spindrift();
    displacing.xy *= gale_gain;
    vec2 compressions = vec2(longest.z, displacing.z);
    vec3 sum = displacing + (wavelets.xyz + finest.xyz - 2.0 * ZERO_SLOPE) * ripples;
    sum *= SLOPE_SCALE;
    float variance = hidden_variance().x * log2_footprint_m + hidden_variance().y;
    variance = clamp(variance, hidden_variance().z, max_hidden_variance());

    // Crests break in patches and on the backs of longer waves, which hides that their tiles repeat. A long crest is
    // whitest where short ones ride on it. In a gale, old foam lies about in threads. The weights are empirical.
    float shown = saturate(8.0 * (patterns.a + 2.0 * compressions.x - whitecap_threshold()) + 0.5);
    float long_foam = alphas[0] * clamp(1.0 + 4.0 * (waves.z - ZERO_SLOPE), 0.0, 1.4);
    float foam = (long_foam + alphas[1]) * shown * openness * openness;
    foam = min(gale_gain * foam, 0.5 + 0.45 * foam);
    foam = max(foam, spindrift() * saturate(0.7 + 3.0 * compressions.y) * gust * openness);
    // Water gathers at the crests, which steepens them and flattens the troughs.
    vec2 slope = complex_mul(to_east_north, sum.xy) * (1.0 + sum.z + sum.z * sum.z);
    return SeaSample(
        slope,
        complex_mul(to_east_north, displacing.xy) * SLOPE_SCALE,
        compressions.y * SLOPE_SCALE,
        variance * ripples * ripples,
        foam,
        alphas[2] + FINE_FOAM_NOISE_WEIGHT * (alphas[3] - 0.5),
        gust);
}
