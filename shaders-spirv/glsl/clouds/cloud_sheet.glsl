// A layer of cloud as a pattern on a shell round the Earth: the face of a deck, far-off cumulus, or cirrus.

#include "air/haze.glsl"
#include "air/town_glow.glsl"
#include "clouds/cloud_encoding.glsl"

// It mirrors `SheetKind` in src/render/air/sheets.rs.
layout(constant_id = 1) const int SHEET_KIND = 0;
const bool IS_DECK = SHEET_KIND == 0;
const bool IS_CUMULUS = SHEET_KIND == 1;
const bool IS_CIRRUS = SHEET_KIND == 2;

// r is billows, g and b are their slopes, and a is smooth noise. Each is about one half on average.
layout(set = 1, binding = 0) uniform sampler2D noise_map;

// The noise is read at three unrelated scales, so that its repeats never line up.
const int BROAD_TILE = 0;
const int MIDDLE_TILE = 1;
const int FINE_TILE = 2;
const int SHEET_TILES = 3;

// It mirrors `CloudSheet` in src/render/air/sheets.rs.
layout(push_constant) uniform CloudSheet {
    // xy: the eye's uv in the noise. zw: the complex factor from metres to uv.
    vec4 tiles[SHEET_TILES];
    vec3 lit;
    float height_m;
    vec3 shaded;
    float opacity;
    // There is cloud where the pattern plus this is positive.
    float cover;
    // Within this distance, metaballs stand for the cumulus.
    float near_m;
    // The brightest light that the target can hold.
    float range;
    float streakiness;
} sheet;

vec4 noise_at(int tile, vec2 east_north_m, vec2 stretch) {
    // A sheet is mostly seen at a grazing angle, where the usual mip level is too blurred.
    const float MIP_BIAS = -0.7;
    vec2 noise_uv = sheet.tiles[tile].xy + complex_mul(sheet.tiles[tile].zw, east_north_m) * stretch;
    return texture(noise_map, noise_uv, MIP_BIAS) - 0.5;
}

vec4 shade_sheet(vec3 ray, out float distance_m) {
    // A ray that misses the shell gets a huge distance by the first of these, and is dropped by the second.
    const float MIN_DENOMINATOR = 1e-5;
    const float MAX_DISTANCE_M = 1e6;
    // Seen from above, the shell's limb fades in with the discriminant.
    const float LIMB_FADE_RATE = 3e4;
    const float CIRRUS_BEND_M = 9000.0;
    const vec2 CIRRUS_BEND_DIRECTION = vec2(1.0, 0.6);
    // It undoes `cover_offset` in src/render/air/sheets.rs, to base 2.
    const float COVER_LOGIT_PER_OFFSET = 15.3;
    // This is the area of a cumulus from the side over that from above.
    const float CLOUD_ASPECT = 0.2;
    // The sheet fades out in the last twelfth of the transmittance.
    const float HAZE_FADE_RATE = 12.0;

    float rise_m = sheet.height_m - frame.eye_height_m;
    float discriminant = ray.z * ray.z + 2.0 * rise_m * (1.0 - ray.z * ray.z) / frame.earth_radius_m;
    distance_m = abs(2.0 * rise_m) / max(sign(rise_m) * ray.z + sqrt(max(discriminant, 0.0)), MIN_DENOMINATOR);
    vec2 east_north_m = ray.xy * distance_m;

    vec4 broad = noise_at(BROAD_TILE, east_north_m, vec2(1.0));
    // Cirrus is stretched along the wind, and bent by the broad pattern.
    vec2 bent_m = IS_CIRRUS ? east_north_m + CIRRUS_BEND_M * broad.a * CIRRUS_BEND_DIRECTION : east_north_m;
    vec2 stretch = vec2(IS_CIRRUS ? 1.0 - sheet.streakiness : 1.0, 1.0);
    vec4 middle = noise_at(MIDDLE_TILE, bent_m, stretch);
    vec4 fine = noise_at(FINE_TILE, bent_m, stretch);
    // The squares of each set of weights add up to about 1, so the pattern keeps the deviation of the noise, on which
    // `cover` rests. Cumulus has more of the fine scale.
    float pattern = (IS_CUMULUS ? 0.25 : 0.55) * broad.a
        + 0.7 * middle.a
        + (IS_CUMULUS ? 0.65 : 0.45) * (IS_CIRRUS ? fine.a : fine.r);

    float opacity = sheet.opacity * saturate(discriminant * LIMB_FADE_RATE) * float(distance_m < MAX_DISTANCE_M);
    // The weights and ramps of the three kinds are empirical. From below, a deck is darker where it is thicker.
    float lit_fraction = 0.5 - 1.7 * pattern;
    if (IS_DECK) {
        vec2 to_key = complex_mul(normalize(sheet.tiles[FINE_TILE].zw), frame.to_key.xy);
        // From above, its billows and their slopes towards the key light are brighter.
        if (rise_m < 0.0) lit_fraction = 0.5 + 0.9 * fine.r + 0.8 * pattern - 1.1 * dot(fine.gb, to_key);
    } else if (IS_CUMULUS) {
        // Low in the sky the clouds' sides fill the gaps. They fade in from 0.6 of `near_m`, as the metaballs end.
        float cloudy = saturate(0.5 + 9.0 * (pattern + sheet.cover + 0.006 / (abs(ray.z) + 0.06)));
        // From above, the clouds are too many to tell apart, and hide more of the ground the more the ray slants.
        float upright_depth = log2(1.0 + exp2(COVER_LOGIT_PER_OFFSET * sheet.cover)) * exp2(4.0 * pattern);
        float slant = 1.0 + CLOUD_ASPECT * inversesqrt(max(discriminant, MIN_DENOMINATOR));
        if (rise_m < 0.0) cloudy = 1.0 - exp2(-upright_depth * slant);
        opacity *= cloudy * saturate(2.0 * length(east_north_m) / sheet.near_m - 1.2);
        lit_fraction = 0.5 + 2.5 * sign(rise_m) * (0.3 * fine.a - 0.5 * pattern);
    } else {
        // A slanting ray passes more cirrus, which is brightest round the key light.
        float optical_depth = max(pattern + sheet.cover, 0.0) * 2.6 * inversesqrt(abs(ray.z) + 0.1);
        opacity *= optical_depth / (1.0 + optical_depth);
        float towards_key = max(dot(ray, frame.to_key), 0.0);
        towards_key *= towards_key;
        lit_fraction = towards_key * towards_key * towards_key;
    }
    float transmittance = transmittance_to(distance_m, sheet.height_m);
    vec3 colour = mix(sheet.shaded, sheet.lit, saturate(lit_fraction));
    // Where a deck is thicker it sends more of a town's light back, and lets less of it through.
    colour += glow_on_cloud(east_north_m, sheet.height_m) * saturate(rise_m > 0.0 ? 0.75 + pattern : 0.2 - pattern);
    colour = mix(haze_light(ray), colour, transmittance) + glow_in_haze(ray);
    float dither = dither_noise(gl_FragCoord.xy) / BYTE_MAX;
    opacity *= saturate(HAZE_FADE_RATE * transmittance);
    return encode_cloud(colour, sheet.range, opacity) + vec4(vec3(dither * opacity), 0.0);
}
