#version 450
// Places and lights a vertex of a model whose triangles are too small for their pixels to differ.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "scenery/daylight_terms.glsl"
#include "scenery/surface.glsl"
#include "scenery/daylight.glsl"
#include "scenery/mesh_vertex.glsl"
#include "scenery/far_shadows.glsl"
#define FAR_VARYING out
#include "scenery/far_varyings.glsl"

void main() {
    MeshVertex vertex = place_vertex();
    // A textured surface's albedo is not known yet, so it is lit as if it were black.
    vec3 albedo = IS_PLAIN ? vertex.colour.rgb : vec3(0.0);
    Surface surface = surface_at(vertex.position_m, albedo, vertex.material.g, vertex.normal, vertex.material.r);
    float sunlit = sunlit_at(cloud_shadow_point(vertex.position_m.xy, vertex.height_m), mean_sunlit);
    sunlit *= land_visibility(land_shadow_point(vertex.position_m));
    Daylight daylight = occluded(daylight_at(surface, vertex.height_m, sunlit), model_normal.w);
    vec3 in_town_shadows = town_shadow_point(vertex.position_m, vertex.normal);
    float unshaded = sunlit * town_visibility(vec4(in_town_shadows, town_shadow_weight(vertex.position_m)));
    vec3 reflected = reflected_daylight(surface, daylight, unshaded) + sheen_of(daylight);
    vec3 seen = min(mix(daylight.haze, reflected, daylight.transmittance), MAX_LIGHT);

    added_light_over_trough = vec4(seen, height_over_trough_m(vertex));
    albedo_light = vec4(daylight.ambient + daylight.key * unshaded, window_light) * daylight.transmittance;
    paint_glow = vec4(vertex.colour.rgb, IS_CUTOUT ? vertex.material.a / vertex.colour.a : vertex.material.g);
    normal_roughness = vec4(vertex.normal, vertex.material.r);
    uv = model_uv;
    last_px = vertex.last_px;
}
