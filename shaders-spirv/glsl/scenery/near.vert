#version 450
// A vertex of a painted surface, of paving or of the ground, which is lit pixel by pixel.
#extension GL_GOOGLE_include_directive : require
#include "scenery/near_vertex.glsl"
#include "water/shore.glsl"

void main() {
    MeshVertex vertex = place_near_vertex();
    material = vertex.material;
    in_surf_map = surf_uv(frame.to_surf, vertex.position_m.xy);
    east_of_surf_centre_m = vertex.position_m.x - frame.surf_circle_m.x;
    north_of_surf_centre_m = vertex.position_m.y - frame.surf_circle_m.y;
    lake_share_or_occlusion = IS_TERRAIN ? vertex_material.a : model_normal.w;
}
