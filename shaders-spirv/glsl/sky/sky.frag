#version 450
// Finishes a picture of the sky: lays the clouds' draft over the clear sky and the haze, and copies the draft for the
// passes that look clouds up.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "air/haze.glsl"
#include "air/town_glow.glsl"
#include "clouds/cloud_encoding.glsl"
#include "post/background.glsl"
#include "sky/sky.glsl"

layout(constant_id = 0) const bool HAS_DISTANCES = false;

layout(set = 1, binding = 0) uniform sampler2D draft_colours;
layout(set = 1, binding = 1) uniform sampler2D draft_distances;

layout(location = 0) in vec3 view_ray;
layout(location = 0) out vec4 sky_texel;
layout(location = 1) out vec4 cloud;
layout(location = 2) out vec4 cloud_distance;

void main() {
    vec3 ray = normalize(view_ray);
    cloud = texelFetch(draft_colours, ivec2(gl_FragCoord.xy), 0);
    cloud_distance = HAS_DISTANCES ? texelFetch(draft_distances, ivec2(gl_FragCoord.xy), 0) : vec4(0.0);
    vec3 sky = mix(haze_light(ray), clear_sky(ray), transmittance_to_space(ray.z)) + glow_in_haze(ray);
    sky = white_balanced(sky * (1.0 - cloud.a) + decode_cloud(cloud));
    sky_texel = encode_background(sky, frame.rod_limit, gl_FragCoord.xy);
}
