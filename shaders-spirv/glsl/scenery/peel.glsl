// Depth peeling: keeps the nearest translucent surface that lies behind the last layer and before all that is opaque.

#include "common/frame.glsl"
#define DEPTHS_SET 2
#include "common/opaque_depth.glsl"
#include "scenery/surface.glsl"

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
// These are the first uv and a mapped surface's second.
layout(location = 2) in vec4 uvs;
layout(location = 3) flat in vec4 material;
// w says whether its materials emit.
layout(location = 4) in vec4 position_m_emitting;

layout(location = 0) out vec4 albedo_glow;
layout(location = 1) out vec4 normal_roughness;
// How much the surface hides, how much of it is there to reflect the sky, and how much of its albedo it emits.
layout(location = 2) out vec4 opacity_presence_emission;

const float SRGB_GAMMA = 2.2;

// `surface` is the sRGB albedo and the glow.
void write_layer(vec4 surface, float alpha, float cutoff, vec3 surface_normal, float roughness, float emission) {
    // Depth is reversed and at most 1, so this lies before everything.
    const float BEFORE_ALL_DEPTH = 2.0;
    // Less than half a level of eight bits is not worth a layer.
    const float MIN_OPACITY = 0.002;
    const float SAMPLE_OFFSET_PX = 0.375;

    ivec2 pixel = ivec2(gl_FragCoord.xy);
    float peeled_depth = peel.is_first > 0.0 ? BEFORE_ALL_DEPTH : texelFetch(last_layer_depths, pixel, 0).r;
    float opacity = material.b * mix(1.0, alpha, peel.alpha_blends);
    // The scenery's depth may be that of a sample up to this far from the pixel's centre.
    float depth_slack = SAMPLE_OFFSET_PX * fwidth(gl_FragCoord.z);
    if (gl_FragCoord.z >= peeled_depth
        || gl_FragCoord.z + depth_slack <= opaque_depth(pixel)
        || opacity < MIN_OPACITY
        || alpha < cutoff * peel.alpha_cuts_out) {
        discard;
    }
    // The albedo is premultiplied, so that lamps need not know of the opacity.
    albedo_glow = vec4(surface.rgb * pow(opacity, 1.0 / SRGB_GAMMA), surface.a);
    normal_roughness = vec4(0.5 + 0.5 * surface_normal, mix(1.0, roughness, material.b));
    opacity_presence_emission = vec4(opacity, material.b, emission, 0.0);
}
