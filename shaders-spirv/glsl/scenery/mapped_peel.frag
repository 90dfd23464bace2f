#version 450
// Peels a translucent surface with a mapped material. A layer has one colour, so metal is drawn as paint, and emission
// tints the albedo.
#extension GL_GOOGLE_include_directive : require
#include "scenery/peel.glsl"
// Any entity may fade, so one pipeline serves all materials.
#define MATERIAL_FEATURES mapped.features
#include "scenery/material.glsl"

void main() {
    MaterialSample found = sample_material(colour, uvs, normal, position_m_emitting.xyz);
    // The layer's colour is the sum of the two, and the emission's fraction of that is not lit.
    vec3 emitted = found.emission * position_m_emitting.w;
    vec3 sum = decode_srgb(found.colour.rgb) + emitted;
    float emission = max_component(emitted) / max(max_component(sum), 1.0 / BYTE_MAX);
    vec3 albedo = emission > 0.0 ? pow(sum / max(max_component(sum), 1.0), vec3(1.0 / SRGB_GAMMA)) : found.colour.rgb;
    emission = HAS(UNLIT) ? position_m_emitting.w : emission;
    write_layer(vec4(albedo, 0.0), found.colour.a, mapped.cutoff, normalize(found.normal), found.roughness, emission);
}
