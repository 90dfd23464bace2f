// Places a vertex of a surface that is lit pixel by pixel.

#define SENDS_TERMS
#include "common/frame.glsl"
#include "clouds/cloud_shadow.glsl"
#include "scenery/near_varyings.glsl"
#include "scenery/mesh_vertex.glsl"
#include "scenery/far_shadows.glsl"
#include "scenery/scenery_constants.glsl"

// Sets the varyings that all such surfaces have.
MeshVertex place_near_vertex() {
    MeshVertex vertex = place_vertex();
    normal = vertex.normal;
    height_m = vertex.height_m;
    colour = vertex.colour;
    position_m = vertex.position_m;
    over_trough_m = height_over_trough_m(vertex);
    uv = model_uv;
    in_shadow_map = shadow_point(vertex.position_m, vertex.normal);
    in_cloud_shadows = cloud_shadow_point(vertex.position_m.xy, vertex.height_m);
    in_town_shadows = town_shadow_point(vertex.position_m, vertex.normal);
    over_hills = IS_GROUND ? 1.0 : land_visibility(land_shadow_point(vertex.position_m));
    last_px = vertex.last_px;
    return vertex;
}
