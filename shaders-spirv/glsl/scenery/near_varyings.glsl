// What near.vert and mapped.vert hand to the shaders that light each pixel. `MeshVertex` in mesh_vertex.glsl describes
// most of it. Define MAPPED_VARYINGS before including this for a mapped surface.
//
// A pixel's centre may lie outside a thin triangle, so what must stay within range is taken at the centroid.

#include "scenery/daylight_terms.glsl"

VARYING(0, 0) centroid vec3 normal;
VARYING(0, 3) centroid float height_m;
VARYING(1, 0) centroid vec4 colour;
VARYING(2, 0) centroid vec3 position_m;
VARYING(2, 3) centroid float over_trough_m;
VARYING(3, 0) vec2 uv;
VARYING(5, 0) centroid vec3 in_shadow_map;
VARYING(6, 0) centroid vec3 in_cloud_shadows;
VARYING(14, 0) vec3 last_px;
VARYING(15, 0) vec3 in_town_shadows;
// On a model, this is the fraction of the key light that the hills let pass.
VARYING(15, 3) float over_hills;

#ifdef MAPPED_VARYINGS
VARYING(3, 2) vec2 second_uv;
// This is the position at the pixel's centre, so that its derivatives are true.
VARYING(4, 0) vec3 centre_m;
VARYING(4, 3) float is_emitting;
#else
VARYING(3, 2) vec2 in_surf_map;
TERM(4, 0) vec4 material;
VARYING(5, 3) centroid float east_of_surf_centre_m;
VARYING(6, 3) centroid float north_of_surf_centre_m;
// On terrain this is the lake's share, and on a model its occlusion.
VARYING(14, 3) float lake_share_or_occlusion;
#endif
