#version 450
// The ground: a user's image of it, or fields with forest, sand, paving and lawn, and rock where it is steep.
//
// The vertex colour's four channels are the fractions of forest, sand, paving and lawn.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "scenery/gbuffer_write.glsl"
#include "scenery/weathering.glsl"
#include "water/shore.glsl"

layout(constant_id = 1) const bool HAS_GROUND_IMAGE = false;
layout(constant_id = 2) const bool HAS_FINE_DETAIL = false;

// It is the ground image, or else the pattern of fields, with noise in its alpha.
layout(set = 1, binding = 0) uniform sampler2D bitmap;
// Its channels are the detail of grass, tree tops, rock and sand, each about one half on average.
layout(set = 2, binding = 0) uniform sampler2D detail_map;

layout(push_constant) uniform TerrainConstants {
    vec2 metres_per_uv;
} land;

// East and north of the eye, and above the still sea.
layout(location = 4) in vec3 ground_m;

const float FIELDS_TILE_M = 2900.0;
// The fields are turned by 22 degrees, so that they do not line up with the map's axes.
const mat2 TO_FIELDS = mat2(0.93, 0.37, -0.37, 0.93) / FIELDS_TILE_M;
const float DETAIL_TILE_M = 130.0;
const float FINE_TILES_PER_TILE = 13.7;
// The ground is mostly seen at a grazing angle, where the usual mip level is too blurred.
const float MIP_BIAS = -1.0;
// It keeps the far side of the ground image from wrapping in.
const float IMAGE_MARGIN_UV = 0.001;
// A ground image does not say where the forest is, so this fraction of all of it takes snow.
const float IMAGE_OPEN_FRACTION = 0.85;

const vec3 FOREST_ALBEDO = vec3(0.17, 0.25, 0.15);
const vec3 SAND_ALBEDO = vec3(0.64, 0.615, 0.55);
const vec3 PAVING_ALBEDO = vec3(0.47, 0.46, 0.44);
const vec3 LAWN_ALBEDO = vec3(0.35, 0.40, 0.25);
const vec3 LAWN_VARIATION = vec3(0.16, 0.08, 0.05);
const vec3 ROCK_ALBEDO = vec3(0.47, 0.44, 0.40);

// Turns a fraction that varies slowly into a border about one half.
float sharpen(float fraction) {
    const float SHARPNESS = 6.0;
    return saturate(SHARPNESS * fraction - 0.5 * (SHARPNESS - 1.0));
}

// The swash is thinner than the sea's grid can follow, so it is drawn here, with the wet ground that it leaves.
// `open_fraction` is how much of the ground can take snow.
void write_ground(vec3 albedo, float detail, float open_fraction) {
    // Wet ground loses these fractions of its albedo and its roughness. A film of water takes as much roughness again.
    const float WET_DARKENING = 0.24;
    const float WET_SMOOTHING = 0.4;
    // Rain wets the ground by this fraction of what the sea does.
    const float RAIN_WETNESS = 0.6;
    // Under the still sea, the wetness fades out over this depth.
    const float SUBMERGED_FADE_M = 0.25;

    vec4 surf = textureLod(surf_map, surf_uv(frame.to_surf, ground_m.xy), 0.0);
    float in_surf = surf_weight(frame.surf_circle_m.xyz, ground_m.xy);
    float emerged = saturate(1.0 / SUBMERGED_FADE_M * ground_m.z + 1.0);
    float wet_height_m = frame.surf_circle_m.w;
    // The ramps from here on are empirical. The solver says what is wet; beyond its rim, a band above the sea is.
    float wet_by_swash = in_surf * saturate(2.5 * surf.a / SURF_WET_ALPHA - 0.6);
    float wet_by_height = saturate(3.0 * (wet_height_m * (1.0 - 0.8 * in_surf) - ground_m.z));
    float wet = emerged * max(wet_by_swash, wet_by_height);
    float film = emerged * in_surf * saturate(30.0 * surf_sqrt_depth(surf));
    float foam_patches = saturate(2.0 * surf.b * (0.3 + 0.7 * film) + 4.0 * (detail - 1.0) - 0.25);
    float foam = in_surf * emerged * foam_patches * saturate(6.0 * surf.b);
    float snow = snow_cover(normal.z, 1.2 * detail - 0.7) * open_fraction * saturate(ground_m.z - wet_height_m);

    albedo = mix(weathered(albedo, snow) * (1.0 - WET_DARKENING * wet), vec3(sqrt(FOAM_ALBEDO)), foam);
    float smoothing = WET_SMOOTHING * max(wet, RAIN_WETNESS * frame.wetness) + WET_SMOOTHING * film;
    write_surface(albedo, 0.0, 1.0 - smoothing * (1.0 - foam));
}

void main() {
    vec2 map_m = uv * land.metres_per_uv;
    vec4 detail = 2.0 * texture(detail_map, map_m / DETAIL_TILE_M, MIP_BIAS);
    if (HAS_FINE_DETAIL) {
        detail *= 2.0 * texture(detail_map, map_m.yx * (FINE_TILES_PER_TILE / DETAIL_TILE_M), MIP_BIAS).rrba;
    }
    if (HAS_GROUND_IMAGE) {
        vec3 image = texture(bitmap, clamp(uv, IMAGE_MARGIN_UV, 1.0 - IMAGE_MARGIN_UV), MIP_BIAS).rgb;
        write_ground(image * detail.r, detail.r, IMAGE_OPEN_FRACTION);
        return;
    }
    vec4 fields = texture(bitmap, TO_FIELDS * map_m, MIP_BIAS);
    // Noise and detail make each border ragged, by empirical weights.
    float noise = fields.a - 0.5;
    vec3 albedo = mix(fields.rgb, LAWN_ALBEDO + noise * LAWN_VARIATION, sharpen(colour.a + 0.5 * noise)) * detail.r;
    albedo = mix(albedo, PAVING_ALBEDO * detail.r, sharpen(colour.b + 0.5 * (detail.g - 1.0)));
    albedo = mix(albedo, SAND_ALBEDO * detail.a, sharpen(colour.g + 0.5 * (detail.b - 1.0)));
    float forest = sharpen(colour.r + noise + 0.15 * (detail.g - 1.0));
    albedo = mix(albedo, FOREST_ALBEDO * (detail.g + 0.3 * noise), forest);
    // By empirical weights too, sand gives way to rock on a gentle slope, and forest holds on a steep one.
    float steepness = (1.0 - normal.z) * (4.0 + 40.0 * colour.g) - 0.25 * colour.r;
    albedo = mix(albedo, ROCK_ALBEDO * detail.b, sharpen(steepness + 0.6 * (detail.b - 1.0)));
    // In a forest only the lightest tree tops take snow, along an empirical ramp.
    write_ground(albedo, detail.r, 1.0 - forest * saturate(1.6 - 0.9 * detail.g));
}
