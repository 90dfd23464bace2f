// The ground: fields with forest, sand, paving and lawn, rock where it is steep, and a user's images over those.
//
// Declare four things before including this. `fields_at` gives the pattern of fields, with noise in its alpha.
// `detail_map` has the detail of grass, tree tops, rock and sand, each about one half on average. `MIP_BIAS` sharpens
// the maps, because the ground is mostly seen at a grazing angle, where the usual mip level is too blurred. `bitmap`
// must be the tile's ground image, if there is one.

#include "scenery/scenery_constants.glsl"
#include "scenery/surface_kind.glsl"
#include "scenery/weathering.glsl"
#include "scenery/wet_ground.glsl"

struct Ground {
    // It is sRGB.
    vec3 albedo;
    // The grain, which is 1 on average.
    float detail;
    // How much of it can take snow.
    float open_fraction;
};

const float FIELDS_TILE_M = 2900.0;
// The fields are turned by 22 degrees, so that they do not line up with the map's axes.
const mat2 TO_FIELDS = mat2(0.93, 0.37, -0.37, 0.93) / FIELDS_TILE_M;
const float DETAIL_TILE_M = 130.0;
const float FINE_TILES_PER_TILE = 13.7;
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

// `cover` is the fractions of forest, sand, paving and lawn.
Ground ground_at(vec2 map_m, vec4 cover, float normal_z) {
    vec4 detail = 2.0 * texture(detail_map, map_m / DETAIL_TILE_M, MIP_BIAS);
    if (HAS_FINE_DETAIL) {
        detail *= 2.0 * texture(detail_map, map_m.yx * (FINE_TILES_PER_TILE / DETAIL_TILE_M), MIP_BIAS).rrba;
    }
    vec4 fields = fields_at(TO_FIELDS * map_m);
    // Noise and detail make each border ragged, by empirical weights.
    float noise = fields.a - 0.5;
    vec3 albedo = mix(fields.rgb, LAWN_ALBEDO + noise * LAWN_VARIATION, sharpen(cover.a + 0.5 * noise)) * detail.r;
    albedo = mix(albedo, PAVING_ALBEDO * detail.r, sharpen(cover.b + 0.5 * (detail.g - 1.0)));
    albedo = mix(albedo, SAND_ALBEDO * detail.a, sharpen(cover.g + 0.5 * (detail.b - 1.0)));
    float forest = sharpen(cover.r + noise + 0.15 * (detail.g - 1.0));
    albedo = mix(albedo, FOREST_ALBEDO * (detail.g + 0.3 * noise), forest);
    // By empirical weights too, sand gives way to rock on a gentle slope, and forest holds on a steep one.
    float steepness = (1.0 - normal_z) * (4.0 + 40.0 * cover.g) - 0.25 * cover.r;
    albedo = mix(albedo, ROCK_ALBEDO * detail.b, sharpen(steepness + 0.6 * (detail.b - 1.0)));
    // In a forest only the lightest tree tops take snow, along an empirical ramp.
    float open_fraction = 1.0 - forest * saturate(1.6 - 0.9 * detail.g);
    if (HAS_GROUND_IMAGE) {
        // It is premultiplied by the fraction that the images cover.
        vec4 image = texture(bitmap, constants.to_page.xy + constants.to_page.z * map_m, MIP_BIAS);
        albedo = albedo * (1.0 - image.a) + image.rgb * detail.r;
        open_fraction = mix(open_fraction, IMAGE_OPEN_FRACTION, image.a);
    }
    return Ground(albedo, detail.r, open_fraction);
}

// Under the still sea, what the sea does to a shore fades out.
float emerged_fraction(float height_m) {
    const float SUBMERGED_FADE_M = 0.25;
    return saturate(1.0 / SUBMERGED_FADE_M * height_m + 1.0);
}

// Gives how wet a shore is that the sea wets up to `reach_m`. The ramp is empirical.
float wet_by_height(float height_m, float reach_m) {
    return saturate(3.0 * (reach_m - height_m));
}

// Gives the sRGB albedo under rain, snow and the sea's wetting.
vec3 weathered_ground(Ground ground, float normal_z, float over_wet_m, float wet) {
    float snow = snow_cover(normal_z, 1.2 * ground.detail - 0.7) * ground.open_fraction * saturate(over_wet_m);
    return weathered(ground.albedo, snow) * (1.0 - WET_GROUND_DARKENING * wet);
}
