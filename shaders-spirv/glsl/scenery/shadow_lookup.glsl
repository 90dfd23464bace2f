// Reads a shadow map, whose depth grows towards the light.

#ifndef SHADOW_LOOKUP_GLSL
#define SHADOW_LOOKUP_GLSL

// Gives how much of the map round a uv lies before a depth. A texel counts in full once it lies
// 1 / `depth_sharpness` before it.
float occluded_fraction(sampler2D map, vec3 uv_depth, float depth_sharpness) {
    vec2 size = vec2(textureSize(map, 0));
    vec2 texel = uv_depth.xy * size - 0.5;
    // Depth cannot be filtered on every target, so four comparisons are blended here.
    vec4 before = textureGather(map, (floor(texel) + 1.0) / size) - uv_depth.z;
    vec4 occluded = clamp(before * depth_sharpness, 0.0, 1.0);
    vec2 weights = fract(texel);
    vec2 rows = mix(occluded.wx, occluded.zy, weights.x);
    return mix(rows.x, rows.y, weights.y);
}

#endif
