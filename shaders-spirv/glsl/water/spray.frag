#version 450
// A puff of spray, which is torn at its rim and breaks up as it thins. spray.vert describes the inputs.
#extension GL_GOOGLE_include_directive : require
#include "common/math.glsl"

layout(set = 1, binding = 0) uniform sampler2D scenery_depths;
layout(set = 1, binding = 1) uniform sampler2D water_depths;
// g and b are the lace and the billows of foam.
layout(set = 1, binding = 2) uniform mediump sampler2D gust_map;

layout(location = 0) in vec4 in_puff;
layout(location = 1) in vec3 in_picture;
layout(location = 2) flat in vec4 light_opacity;
layout(location = 3) flat in vec4 terms;
layout(location = 0) out vec4 light;

// It stands for the sky's depth, which is zero.
const float MIN_DEPTH = 1e-12;

void main() {
    float depth = max(textureLod(scenery_depths, in_picture.xy, 0.0).r, textureLod(water_depths, in_picture.xy, 0.0).r);
    vec2 lace_billows = textureLod(gust_map, in_puff.zw, terms.w).gb;
    float body = saturate(1.0 - dot(in_puff.xy, in_puff.xy));
    // The puff is a ball, so it fades where something solid lies within it. The ramps from here on are empirical.
    float clear = saturate(terms.x / max(depth, MIN_DEPTH) - terms.y + 0.8 * body);
    float thinness = terms.z;
    float grain = 0.7 * lace_billows.y + 0.3 * lace_billows.x;
    float drops = saturate(2.0 * (body * (1.0 - 0.5 * thinness) + grain - 1.0));
    float density = mix(drops, body * body * (0.3 + grain), 0.25 + 0.55 * thinness);
    float opacity = light_opacity.a * clear * min(density, 1.0);
    // A thick puff shades its own foot.
    float shade = 1.0 + (1.0 - thinness) * (0.24 * clamp(in_picture.z, -1.0, 1.0) + 0.34 * lace_billows.y - 0.2);
    light = vec4(light_opacity.rgb * shade, 1.0) * opacity;
}
