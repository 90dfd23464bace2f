// What far_terrain.vert hands to far_terrain.frag. The lights have passed through the haze already.

layout(location = 0) centroid FAR_VARYING vec4 added_light_over_trough;
// w is the height above the sea.
layout(location = 1) centroid FAR_VARYING vec4 ambient_height;
// w is how far it has risen through the clouds that shade it.
layout(location = 2) centroid FAR_VARYING vec4 key_rise;
layout(location = 3) centroid FAR_VARYING vec4 cover;
layout(location = 4) centroid FAR_VARYING vec3 normal;
// xy is the position on the map, and zw the uv in the map of the clouds' shadows.
layout(location = 5) FAR_VARYING vec4 uvs;
// These are `snowiness`, `wetness`, `wet_height_m` and `mean_sunlit` of daylight_terms.glsl.
layout(location = 6) flat FAR_VARYING vec4 weather;
layout(location = 7) FAR_VARYING vec3 last_px;
// Their w are the shadows' weights.
layout(location = 8) FAR_VARYING vec4 in_town_shadows;
layout(location = 9) FAR_VARYING vec4 in_land_shadows;
