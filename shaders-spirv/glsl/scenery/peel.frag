#version 450
// Depth peeling: keeps the nearest translucent surface that lies behind the last layer and before all that is opaque.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#define DEPTHS_SET 2
#include "common/opaque_depth.glsl"
#include "scenery/surface.glsl"

layout(set = 1, binding = 0) uniform sampler2D bitmap;
layout(set = 2, binding = 2) uniform sampler2D last_layer_depths;

// Each member is 0 or 1.
layout(push_constant) uniform PeelConstants {
    float is_first;
    // These say what the alpha of the paint and the bitmap means. On an opaque entity that fades, it means neither.
    float alpha_blends;
    float alpha_cuts_out;
} peel;

// `MeshVertex` in mesh_vertex.glsl describes these.
layout(location = 0) in vec3 normal;
layout(location = 1) in vec4 colour;
layout(location = 2) in vec2 uv;
layout(location = 3) flat in vec4 material;

layout(location = 0) out vec4 albedo_glow;
layout(location = 1) out vec4 normal_roughness;
// How much the surface hides, and how much of it is there to reflect the sky.
layout(location = 2) out vec4 opacity_presence;

// Depth is reversed and at most 1, so this lies before everything.
const float BEFORE_ALL_DEPTH = 2.0;
// Less than half a level of eight bits is not worth a layer.
const float MIN_OPACITY = 0.002;
const float SRGB_GAMMA = 2.2;
const float SAMPLE_OFFSET_PX = 0.375;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 texel = texture(bitmap, uv);
    float alpha = texel.a * colour.a;
    float peeled_depth = peel.is_first > 0.0 ? BEFORE_ALL_DEPTH : texelFetch(last_layer_depths, pixel, 0).r;
    float opacity = material.b * mix(1.0, alpha, peel.alpha_blends);
    // The scenery's depth may be that of a sample up to this far from the pixel's centre.
    float depth_slack = SAMPLE_OFFSET_PX * fwidth(gl_FragCoord.z);
    if (gl_FragCoord.z >= peeled_depth
        || gl_FragCoord.z + depth_slack <= opaque_depth(pixel)
        || opacity < MIN_OPACITY
        || alpha < material.a * peel.alpha_cuts_out) {
        discard;
    }
    vec4 surface = with_windows(colour.rgb, texel, material.g);
    // The albedo is premultiplied, so that lamps need not know of the opacity.
    albedo_glow = vec4(surface.rgb * pow(opacity, 1.0 / SRGB_GAMMA), surface.a);
    normal_roughness = vec4(0.5 + 0.5 * normal, mix(1.0, material.r, material.b));
    opacity_presence = vec4(opacity, material.b, 0.0, 0.0);
}
