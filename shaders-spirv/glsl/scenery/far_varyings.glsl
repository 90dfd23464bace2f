// What far.vert hands to far.frag. A pixel's light is `added_light` plus its albedo times `albedo_light`.
//
// A pixel's centre may lie outside a thin triangle, so what must stay within range is taken at the centroid.

// A plain surface has all of its light here.
layout(location = 0) centroid FAR_VARYING vec4 added_light_over_trough;
// w is the light of a lit window.
layout(location = 1) centroid FAR_VARYING vec4 albedo_light;
// w is the glow of the windows, or the alpha below which a cut-out has a hole.
layout(location = 2) centroid FAR_VARYING vec4 paint_glow;
layout(location = 3) centroid FAR_VARYING vec4 normal_roughness;
layout(location = 4) FAR_VARYING vec2 uv;
layout(location = 5) FAR_VARYING vec3 last_px;
