#version 450
// Places and lights a vertex of terrain whose triangles are small beside their distance.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "scenery/daylight_terms.glsl"
#include "scenery/surface.glsl"
#include "scenery/daylight.glsl"
#include "scenery/mesh_vertex.glsl"
#include "scenery/wet_ground.glsl"
#include "scenery/far_shadows.glsl"
#define FAR_VARYING out
#include "scenery/far_terrain_varyings.glsl"

void main() {
    MeshVertex vertex = place_vertex();
    Surface surface = surface_at(vertex.position_m, vec3(0.0), 0.0, vertex.normal, rained_on_roughness(wetness));
    // The ground hardly sees the ground round it, so the mean sunlight will do for that.
    Daylight daylight = daylight_at(surface, vertex.height_m, mean_sunlit);
    vec3 gloss = reflected_daylight(surface, daylight, mean_sunlit) + sheen_of(daylight);
    vec3 in_cloud_shadows = cloud_shadow_point(vertex.position_m.xy, vertex.height_m);

    added_light_over_trough = vec4(mix(daylight.haze, gloss, daylight.transmittance), height_over_trough_m(vertex));
    ambient_height = vec4(daylight.ambient * daylight.transmittance, vertex.height_m);
    key_rise = vec4(daylight.key * daylight.transmittance, in_cloud_shadows.z);
    cover = vertex.colour;
    normal = vertex.normal;
    uvs = vec4(model_uv, in_cloud_shadows.xy);
    in_town_shadows = vec4(town_shadow_point(vertex.position_m, vertex.normal), town_shadow_weight(vertex.position_m));
    in_land_shadows = land_shadow_point(vertex.position_m);
    last_px = vertex.last_px;
    weather = vec4(snowiness, wetness, wet_height_m, mean_sunlit);
}
