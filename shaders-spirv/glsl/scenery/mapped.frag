#version 450
// An opaque surface with a mapped material. See docs/shading.md.
#extension GL_GOOGLE_include_directive : require
#define MAPPED_VARYINGS
#include "scenery/near_surface.glsl"
#define MATERIAL_FEATURES FEATURES
#include "scenery/material.glsl"

// Normals that turn within a pixel count as roughness, so that highlights do not sparkle.
float widened_roughness(float roughness, vec3 unit_normal) {
    const float MAX_ADDED_ALPHA = 0.35;
    float turn_sq = dot(dFdx(unit_normal), dFdx(unit_normal)) + dot(dFdy(unit_normal), dFdy(unit_normal));
    return sqrt(min(roughness * roughness + min(0.5 * sqrt(turn_sq), MAX_ADDED_ALPHA), 1.0));
}

void main() {
    MaterialSample found = sample_material(colour, vec4(uv, second_uv), normal, centre_m);
    Surface surface = surface_at(position_m, found.colour.rgb, 0.0, found.normal, found.roughness);
    surface.roughness = widened_roughness(found.roughness, surface.normal);
    if (HAS(CUTOUT) && found.colour.a < mapped.cutoff) discard;

    float sunlit = sunlit_fraction();
    Daylight daylight = daylight_at(surface, height_m, sunlit);
    vec3 diffuse = surface.albedo * found.diffuse_fraction;
    // What the highlight leaves out of a rough surface's reflection is scattered.
    float gloss = highlight(surface, to_key) / SPECULAR_F0 + surface.roughness * surface.roughness;
    vec3 reflected = diffuse * daylight.ambient * found.occlusion
        + (diffuse + found.reflectance * gloss) * daylight.key * unshaded_fraction(sunlit);
    // This is Schlick's approximation, which roughness holds back at a grazing angle.
    float grazing = 1.0 - abs(dot(surface.normal, surface.ray));
    float polish = (1.0 - surface.roughness) * (1.0 - surface.roughness);
    vec3 fresnel = found.reflectance + max(polish - found.reflectance, 0.0) * (grazing * grazing * grazing * grazing);
    reflected += fresnel * surroundings(surface, daylight) * found.occlusion + found.emission * is_emitting;
    float unlit = HAS(UNLIT) ? is_emitting : 0.0;
    write_lit(surface, daylight, mix(reflected, surface.albedo, unlit), vec3(0.0), found.colour.rgb * (1.0 - unlit));
}
