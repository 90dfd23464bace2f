#version 450
// The sky as the sea sees it, without the sun's disc, which the water reflects as glitter.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "air/haze.glsl"
#include "air/town_glow.glsl"
#include "sky/sky.glsl"
#include "water/sky_mirror.glsl"

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 light;

void main() {
    vec3 ray = sky_mirror_ray(uv);
    vec3 colour = mix(haze_light(ray), clear_sky(ray), exp2(-slant_halvings(frame.sea_halvings_to_space, ray.z)));
    colour += glow_in_haze(ray);
    light = vec4(sqrt(colour / max(max_component(colour), sky_mirror_range())), 1.0);
}
