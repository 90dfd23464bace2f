#version 450
// Places a vertex of a surface that is lit pixel by pixel.
#extension GL_GOOGLE_include_directive : require
#define SENDS_TERMS
#include "common/frame.glsl"
#include "clouds/cloud_shadow.glsl"
#include "scenery/near_varyings.glsl"
#include "scenery/mesh_vertex.glsl"
#include "scenery/shadow_view.glsl"
#include "water/shore.glsl"

void main() {
    MeshVertex vertex = place_vertex();
    normal = vertex.normal;
    height_m = vertex.height_m;
    colour = vertex.colour;
    position_m = vertex.position_m;
    over_trough_m = height_over_trough_m(vertex);
    uv = model_uv;
    material = vertex.material;
    in_shadow_map = shadow_point(vertex.position_m, vertex.normal);
    in_cloud_shadows = cloud_shadow_point(vertex.position_m.xy, vertex.height_m);
    in_surf_map = surf_uv(frame.to_surf, vertex.position_m.xy);
    east_of_surf_centre_m = vertex.position_m.x - frame.surf_circle_m.x;
    north_of_surf_centre_m = vertex.position_m.y - frame.surf_circle_m.y;
    last_px = vertex.last_px;
}
