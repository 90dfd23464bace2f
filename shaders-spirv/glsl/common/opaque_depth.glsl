// The depth of what is opaque, once the scenery and the sea are drawn. Define DEPTHS_SET before including this.

layout(set = DEPTHS_SET, binding = 0) uniform sampler2D scenery_depths;
layout(set = DEPTHS_SET, binding = 1) uniform sampler2D water_depths;

// The sea may have been drawn with fewer columns, so it is sampled by uv.
float water_depth(ivec2 pixel) {
    return textureLod(water_depths, (vec2(pixel) + 0.5) / frame.size, 0.0).r;
}

float opaque_depth(ivec2 pixel) {
    return max(texelFetch(scenery_depths, pixel, 0).r, water_depth(pixel));
}
