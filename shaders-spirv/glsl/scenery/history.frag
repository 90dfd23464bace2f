#version 450
// Blends the jittered scenery into its history, which has been moved to where each surface now is.
#extension GL_GOOGLE_include_directive : require
#include "common/math.glsl"

layout(set = 0, binding = 0) uniform sampler2D scenery;
layout(set = 0, binding = 1) uniform sampler2D motions_px;
layout(set = 0, binding = 2) uniform sampler2D last_history;

// history.vert describes them.
layout(location = 0) flat in vec4 terms;
layout(location = 0) out vec4 light;
layout(location = 1) out vec4 next_history;

// The history may lie outside the range of the pixel and its neighbours by this share of that range. Five samples often
// miss a detail that is finer than a pixel, and without the slack it would flicker.
const float RANGE_SLACK = 0.25;
// Jitter weakens the finest detail of each frame's second difference, and this makes up for it.
const float DEBLUR_GAIN = 1.35;

void main() {
    vec2 jitter_px = terms.xy;
    bool is_still = terms.w > 0.0;
    vec2 size = vec2(textureSize(scenery, 0));
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    ivec2 before = max(pixel - 1, 0);
    ivec2 after = min(pixel + 1, textureSize(scenery, 0) - 1);
    vec4 centre = texelFetch(scenery, pixel, 0);
    vec4 left = texelFetch(scenery, ivec2(before.x, pixel.y), 0);
    vec4 right = texelFetch(scenery, ivec2(after.x, pixel.y), 0);
    vec4 above = texelFetch(scenery, ivec2(pixel.x, before.y), 0);
    vec4 below = texelFetch(scenery, ivec2(pixel.x, after.y), 0);

    // An empty pixel beside an outline moves with that outline.
    ivec2 moving = ivec2(left.a > 0.0 ? before.x : after.x, pixel.y);
    if (left.a + right.a == 0.0) moving = ivec2(pixel.x, above.a > 0.0 ? before.y : after.y);
    if (centre.a > 0.0) moving = pixel;
    vec2 motion_px = is_still ? vec2(0.0) : texelFetch(motions_px, moving, 0).xy + jitter_px;
    vec2 last_uv = (gl_FragCoord.xy + motion_px) / size;
    vec4 history = textureLod(last_history, last_uv, 0.0);

    // Between texels, filtering blurs by f (1 - f) / 2 of the second difference. This frame's stands in for the
    // history's own, so that one sample can undo the blur.
    vec2 between = fract(motion_px);
    vec2 blur = 0.5 * DEBLUR_GAIN * between * (1.0 - between);
    history -= blur.x * (left + right - 2.0 * centre) + blur.y * (above + below - 2.0 * centre);

    // What has just been uncovered or relit is far from its history, and takes none of it.
    vec4 low = min(centre, min(min(left, right), min(above, below)));
    vec4 high = max(centre, max(max(left, right), max(above, below)));
    vec4 slack = RANGE_SLACK * (high - low);
    if (!is_still) history = clamp(history, max(low - slack, 0.0), high + slack);

    bool was_in_view = all(equal(last_uv, clamp(last_uv, 0.0, 1.0)));
    light = mix(history, centre, was_in_view ? terms.z : 1.0);
    light.a = min(light.a, 1.0);
    next_history = light;
}
