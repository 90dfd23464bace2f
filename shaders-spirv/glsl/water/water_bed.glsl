// The light that comes up out of shallow water: T0 + T1 (R - R0), as in docs/sea.md. The bed's albedo R is read from
// a small picture of what lies under the water.

#include "water/bed_encoding.glsl"

// Columns run with the square root of the depth. Row 0 is T0, and the rest are T1 by the square root of the path.
layout(set = 1, binding = 9) uniform sampler2D optics_tables;
layout(set = 1, binding = 10) uniform sampler2D bed_picture;

const float OPTICS_TEXELS = 32.0;
const float WATER_REFRACTIVE_INDEX = 1.34;

// The tables hold square roots.
vec3 optics_at(float sqrt_depth, float row) {
    vec2 texel = vec2(sqrt_depth * (OPTICS_TEXELS - 1.0), row);
    vec3 sqrt_value = textureLod(optics_tables, (texel + 0.5) / OPTICS_TEXELS, 0.0).rgb;
    return sqrt_value * sqrt_value;
}

vec3 shallow_upwelling(vec3 position_m, vec3 ray, vec2 tilt, float sqrt_depth) {
    // The scenery is taken for the bed if it lies within 20% of the bed's distance, and not at all beyond 30%.
    const float MAX_DISTANCE_ERROR = 0.3;
    const float DISTANCE_FADE_RATE = 10.0;
    // It fades out over the lowest twelfth of the picture, below which nothing was drawn.
    const float EDGE_FADE_RATE = 12.0;
    // It fades out towards the flattest view that the bed is drawn for, as in src/render/scenery/bed.rs.
    const float MIN_DESCENT = 0.03;

    float depth_m = SHELTER_MAX_DEPTH_M * sqrt_depth * sqrt_depth;
    vec2 refracted_xy = ray.xy / WATER_REFRACTIVE_INDEX;
    float path_per_depth = inversesqrt(1.0 - dot(refracted_xy, refracted_xy));
    vec3 bed_m = position_m + depth_m * vec3(refracted_xy * path_per_depth - 0.5 * tilt, -1.0);
    vec2 screen_uv = picture_uv_of(bed_m);
    vec4 bed = textureLod(bed_picture, screen_uv, 0.0);
    // Where the bed was not drawn, or something stands before it, it is taken to be sand.
    float distance_ratio = bed.a / BED_ALPHA_PER_M * inversesqrt(dot(bed_m, bed_m));
    float confidence =
        saturate(DISTANCE_FADE_RATE * MAX_DISTANCE_ERROR - DISTANCE_FADE_RATE * abs(distance_ratio - 1.0))
        * saturate(EDGE_FADE_RATE - EDGE_FADE_RATE * screen_uv.y)
        * saturate(-ray.z / MIN_DESCENT - 1.0);
    float sqrt_path = sqrt_depth * sqrt(path_per_depth * SHELTER_MAX_DEPTH_M / MAX_WATER_PATH_M);
    vec3 contrast = confidence * (bed.rgb - shading.bed_light);
    vec3 over_sand = optics_at(sqrt_depth, 0.0) * white_light();
    return max(over_sand + optics_at(sqrt_depth, 1.0 + sqrt_path * (OPTICS_TEXELS - 2.0)) * contrast, 0.0);
}
