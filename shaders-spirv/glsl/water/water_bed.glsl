// The light that comes up out of shallow water: T0 + T1 (R - R0), as in docs/sea.md. The bed's albedo R is read from
// the scenery that was just drawn.

// Columns run with the square root of the depth. Row 0 is T0, and the rest are T1 by the square root of the path.
layout(set = 1, binding = 9) uniform sampler2D optics_tables;
layout(set = 1, binding = 10) uniform sampler2D scenery_light;
layout(set = 1, binding = 11) uniform sampler2D scenery_depths;

const float OPTICS_TEXELS = 32.0;
const float WATER_REFRACTIVE_INDEX = 1.34;

// The tables hold square roots.
vec3 optics_at(float sqrt_depth, float row) {
    vec2 texel = vec2(sqrt_depth * (OPTICS_TEXELS - 1.0), row);
    vec3 sqrt_value = textureLod(optics_tables, (texel + 0.5) / OPTICS_TEXELS, 0.0).rgb;
    return sqrt_value * sqrt_value;
}

// `haze` and `transmittance` are of the air before the water, which the bed was drawn through too.
vec3 shallow_upwelling(vec3 position_m, vec3 ray, vec2 tilt, float sqrt_depth, vec3 haze, float transmittance) {
    // The scenery is taken for the bed if it lies within 20% of the bed's distance, and not at all beyond 30%.
    const float MAX_DISTANCE_ERROR = 0.3;
    const float DISTANCE_FADE_RATE = 10.0;
    // It fades out over the lowest twelfth of the picture, below which nothing was drawn.
    const float EDGE_FADE_RATE = 12.0;
    // Undoing a thicker haze would magnify the rounding errors.
    const float MIN_TRANSMITTANCE = 0.02;

    float depth_m = SHELTER_MAX_DEPTH_M * sqrt_depth * sqrt_depth;
    vec2 refracted_xy = ray.xy / WATER_REFRACTIVE_INDEX;
    float path_per_depth = inversesqrt(1.0 - dot(refracted_xy, refracted_xy));
    vec3 bed_m = position_m + depth_m * vec3(refracted_xy * path_per_depth - 0.5 * tilt, -1.0);
    vec4 clip = frame.to_clip * vec4(bed_m, 1.0);
    vec2 screen_uv = clip_to_uv(clip);
    float row = screen_uv.y * frame.size.y;
    // Where the bed was not drawn, or something stands before it, it is taken to be sand.
    float distance_ratio = textureLod(scenery_depths, screen_uv, 0.0).r * clip.w / frame.near_m;
    float confidence = row > frame.scenery_rows.x && row < frame.scenery_rows.y
        ? saturate(DISTANCE_FADE_RATE * MAX_DISTANCE_ERROR - DISTANCE_FADE_RATE * abs(distance_ratio - 1.0))
            * saturate(EDGE_FADE_RATE - EDGE_FADE_RATE * screen_uv.y)
        : 0.0;
    vec3 bed = (textureLod(scenery_light, screen_uv, 0.0).rgb - haze) / max(transmittance, MIN_TRANSMITTANCE) + haze;
    float sqrt_path = sqrt_depth * sqrt(path_per_depth * SHELTER_MAX_DEPTH_M / MAX_WATER_PATH_M);
    vec3 contrast = confidence > 0.0 ? confidence * (bed - shading.bed_light) : vec3(0.0);
    vec3 over_sand = optics_at(sqrt_depth, 0.0) * white_light;
    return max(over_sand + optics_at(sqrt_depth, 1.0 + sqrt_path * (OPTICS_TEXELS - 2.0)) * contrast, 0.0);
}
