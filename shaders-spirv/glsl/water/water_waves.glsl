// The slope, the roughness and the foam of the sea in one pixel. Define SHADED_CASCADES before including this.

// Each cascade has slope in r and g, and compression in b. The first two have foam in a, and the last two foam noise.
layout(set = 1, binding = 3) uniform sampler2DArray slope_maps;
layout(set = 1, binding = 4) uniform sampler2D gust_map;

// Each map's size in metres and its rotation, as constants that a compiler can fold into the look-up. They mirror
// `CASCADES` in src/sea/cascade.rs and `GUST_TILE` in src/sea/gusts.rs, and a test holds them to those.
const vec2 TILES[] = {{1103.0, 0.0}, {181.3, 0.42}, {33.7, 1.01}, {6.13, 0.71}, {12100.0, 0.23}};
const float CASCADE_TEXELS = 128.0;
const float GUST_TEXELS = 512.0;

struct SeaSample {
    // It is towards east and north.
    vec2 slope;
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

// `openness` is the fraction of the open sea's long waves that gets here.
SeaSample sample_sea(vec2 rest_m, float log2_footprint_m, float openness) {
    const float MIN_GUST = 0.45;
    const float GUST_RANGE = 1.1;
    // Short waves grow again in any lee, so these fractions of them are left in full shelter.
    const float SHELTERED_RIPPLES = 0.55;
    const float SHELTERED_CHOP = 0.12;
    // A gust raises the ripples at once and leaves the long waves. The chop between them follows it by this fraction.
    const float CHOP_GUST_RESPONSE = 0.4;
    const float FINE_FOAM_NOISE_WEIGHT = 0.6;

    vec2 gust_uv = uv_in_tile(TILES[GUST_TILE], gusts_eye_uv, rest_m);
    float gust_mip = snapped_mip(log2_footprint_m + log2(GUST_TEXELS / TILES[GUST_TILE].x));
    float gust = MIN_GUST + GUST_RANGE * textureLod(gust_map, gust_uv, gust_mip).r;
    float ripples = gust * (SHELTERED_RIPPLES + (1.0 - SHELTERED_RIPPLES) * openness);
    float chop = ((1.0 - CHOP_GUST_RESPONSE) + CHOP_GUST_RESPONSE * gust)
        * (SHELTERED_CHOP + (1.0 - SHELTERED_CHOP) * openness);

    vec4 swell = slopes_at(0, TILES[0], long_cascades_eye_uv.xy, rest_m, log2_footprint_m);
    vec4 waves = slopes_at(1, TILES[1], long_cascades_eye_uv.zw, rest_m, log2_footprint_m);
    vec4 wavelets = slopes_at(2, TILES[2], short_cascades_eye_uv.xy, rest_m, log2_footprint_m);
    vec4 finest = slopes_at(3, TILES[3], short_cascades_eye_uv.zw, rest_m, log2_footprint_m);
    vec4 alphas = vec4(swell.a, waves.a, wavelets.a, finest.a);
    vec3 longest = (swell.xyz - ZERO_SLOPE) * openness;
    // The first two cascades move the surface; the rest only shade it.
    vec3 displacing = longest + (waves.xyz - ZERO_SLOPE) * chop;
    vec2 compressions = vec2(longest.z, displacing.z);
    vec3 sum = displacing + (wavelets.xyz + finest.xyz - 2.0 * ZERO_SLOPE) * ripples;
    sum *= SLOPE_SCALE;
    float variance = hidden_variance().x * log2_footprint_m + hidden_variance().y;
    variance = clamp(variance, hidden_variance().z, max_hidden_variance());

    // Short waves break in gusts and on the crests of long ones, which also hides that their tile repeats. In a gale,
    // old foam lies about in threads. The weights of both are empirical.
    float short_foam = alphas[1] * saturate(3.0 * gust - 2.4 + 16.0 * compressions.x) * 1.4;
    float foam = (alphas[0] + short_foam) * openness * openness;
    foam += spindrift() * saturate(0.6 + 9.0 * compressions.y) * openness;
    // Water gathers at the crests, which steepens them and flattens the troughs.
    vec2 slope = complex_mul(to_east_north, sum.xy) * (1.0 + sum.z + sum.z * sum.z);
    return SeaSample(
        slope,
        compressions.y * SLOPE_SCALE,
        variance * ripples * ripples,
        foam,
        alphas[2] + FINE_FOAM_NOISE_WEIGHT * (alphas[3] - 0.5),
        gust);
}

// Gives the fraction of a pixel that is white.
float foam_coverage(SeaSample sea, float log2_footprint_m) {
    // These ramps are empirical. Near by, the foam noise breaks thin foam up, and the thinnest is translucent. That
    // gives way to the plain mean as the footprint grows from 0.27 to 1.5 m.
    float patches = saturate(1.9 * (sea.foam + sea.foam_noise - 1.0) + 0.45);
    float opacity = saturate(sea.foam * (2.4 - 1.3 * min(sea.foam, 1.0)));
    return mix(patches * opacity, saturate(sea.foam), saturate(0.4 * log2_footprint_m + 0.75));
}
