// The slope, the roughness and the foam of the sea in one pixel.

layout(set = 1, binding = 3) uniform sampler2DArray slope_maps;
layout(set = 1, binding = 4) uniform sampler2D gust_map;

const float LEVEL = 128.0 / 255.0;

struct Sea {
    // East and north.
    vec2 slope;
    // How much water gathers here: high on a crest.
    float squeeze;
    // Of the slopes that the pixel does not resolve.
    float variance;
    float foam;
    // The pattern in which foam breaks up.
    float lace;
    float gust;
};

// Within 0.06 of sin(2 pi turns).
float rough_sine(float turns) {
    float half_turns = 2.0 * fract(turns) - 1.0;
    return -4.0 * half_turns * (1.0 - abs(half_turns));
}

// `reaching` is the share of the open sea's long waves that gets here. Ripples grow again in any lee.
Sea sea_at(vec2 rest_m, float footprint_m, float footprint_level, float reaching) {
    float gust = 0.45 + 1.1 * textureLod(gust_map, tile_position(GUST_TILE, rest_m), footprint_level + water.gust_level).r;
    float ripples = gust * (0.55 + 0.45 * reaching);
    // A gust raises the short waves at once and leaves the long ones.
    vec4 gains = vec4(reaching, (0.6 + 0.4 * gust) * (0.12 + 0.88 * reaching), ripples, ripples);
    vec3 sum = vec3(0.0);
    vec4 foams = vec4(0.5);
    float long_squeeze = 0.0;
    for (int cascade = 0; cascade < SHADED_CASCADES; cascade++) {
        vec4 texel = textureLod(slope_maps, vec3(tile_position(cascade, rest_m), cascade), footprint_level + water.texel_levels[cascade]);
        sum += (texel.xyz - LEVEL) * gains[cascade];
        foams[cascade] = texel.a;
        if (cascade == 1) long_squeeze = sum.z;
    }
    sum *= water.slope_scale;
    for (int train = 0; train < water.train_count; train++) {
        vec4 wave = water.trains[train];
        float resolved = saturate(1.0 - 9.0 * footprint_m * footprint_m * dot(wave.xy, wave.xy));
        sum.xy -= wave.xy * (2.0 * PI * wave.w * reaching * resolved * rough_sine(train_turns(train, rest_m)));
    }
    float hidden = clamp(water.roughness.x * footprint_level + water.roughness.y, water.roughness.z, water.roughness.w);
    // Gusts pick which of a patch's whitecaps show, which hides that it repeats.
    float foam = (foams[0] + foams[1] * saturate(4.0 * gust - 3.3) * 1.5) * reaching * reaching;
    // Water gathers at the crests, which steepens them and flattens the troughs.
    vec2 slope = complex_times(water.to_east_north, sum.xy) * (1.0 + sum.z + sum.z * sum.z);
    return Sea(slope, long_squeeze * water.slope_scale, hidden * ripples * ripples, foam, foams[2] + 0.6 * (foams[3] - 0.5), gust);
}

// The share of a pixel that is white. Near by, thin foam breaks up into lace.
float whiteness(Sea sea, float footprint_level) {
    float sharp = saturate(3.0 * (sea.foam * 1.15 + sea.lace - 1.0) + 0.35) * saturate(5.0 * sea.foam);
    return mix(sharp, saturate(sea.foam), saturate(0.4 * footprint_level + 0.75));
}
