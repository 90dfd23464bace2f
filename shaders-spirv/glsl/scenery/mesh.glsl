// The vertex inputs of the scenery.

// These mirror `Vertex` in src/scenery/mesh.rs.
layout(location = 0) in vec3 model_m;
// w is the fraction of the sky that the model hides from the vertex.
layout(location = 1) in vec4 model_normal;
layout(location = 2) in vec4 paint;
layout(location = 3) in vec2 model_uv;
// Roughness, glow, how much of the livery it takes, and the alpha below which a cut-out has a hole, or for another
// bitmap whether it has glass. Terrain has a lake's fetch, whether it is lowland, nothing, and the lake's share. A
// mapped surface has its second uv.
layout(location = 4) in vec4 vertex_material;

// These mirror `MeshInstance` in src/render/scenery/draw_list.rs.
layout(location = 5) in vec4 to_east;
layout(location = 6) in vec4 to_north;
layout(location = 7) in vec4 to_up;
// Its alpha says whether it stands on lowland.
layout(location = 8) in vec4 livery;
// Opacity, whether its windows are lit, whether snow settles on it, and whether its materials emit.
layout(location = 9) in vec4 instance_state;
// These give the pixel that a point was in last frame, times the third value.
layout(location = 10) in vec4 to_last_x;
layout(location = 11) in vec4 to_last_y;
layout(location = 12) in vec4 to_last_w;

// Gives east, north and up from the eye.
vec3 from_model(vec4 in_model) {
    return vec3(dot(to_east, in_model), dot(to_north, in_model), dot(to_up, in_model));
}

// It undoes `pack_second_uv` in src/scenery/mesh.rs.
vec2 model_second_uv() {
    return unpackHalf2x16(packUnorm4x8(vertex_material)) + 0.5;
}
