#version 450
// Gathers what is brighter than the display can show from one of a view's layers, at a quarter of the size.
#extension GL_GOOGLE_include_directive : require
#define RECEIVES_TERMS
#include "common/math.glsl"
#include "post/layers.glsl"
#include "post/layers_terms.glsl"

layout(constant_id = 0) const int LAYER = 0;
const int SKY = 0;
const int SEA = 1;
const int FOREGROUND = 2;

// It is premultiplied by how much the layer hides.
layout(location = 0) out vec4 glow;

// This fraction of the excess is spread as bloom.
const float GAIN = 0.05;

vec4 background_glow(vec4 texel) {
    // The square of a display value is near enough to its light to give the hue.
    return vec4(texel.rgb * texel.rgb * background_excess(texel), background_coverage(texel));
}

vec4 light_glow(vec2 at_uv) {
    vec4 light =
        LAYER == FOREGROUND ? textureLod(foreground_layer, at_uv, 0.0) : textureLod(lights_layer, at_uv, 0.0);
    float peak = max(max_component(light.rgb), BLOOM_THRESHOLD);
    return vec4(light.rgb * (min(peak - BLOOM_THRESHOLD, MAX_BLOOM_EXCESS) / peak), light.a);
}

void main() {
    // Each bilinear tap covers a quarter of the pixel.
    vec2 across = vec2(0.25 * dFdx(uv.x), 0.0);
    vec2 down = vec2(0.0, 0.25 * dFdy(uv.y));
    if (LAYER == SKY) {
        glow = background_glow(textureLod(sky_layer, in_sky.xy / in_sky.z, 0.0));
    } else if (LAYER == SEA) {
        glow = background_glow(0.5 * (textureLod(sea_layer, uv - down, 0.0) + textureLod(sea_layer, uv + down, 0.0)));
    } else {
        glow = light_glow(uv - across - down) + light_glow(uv + across - down);
        glow = 0.25 * (glow + light_glow(uv - across + down) + light_glow(uv + across + down));
        if (LAYER == FOREGROUND) glow.rgb = white_balanced(glow.rgb);
    }
    glow.rgb *= GAIN;
}
