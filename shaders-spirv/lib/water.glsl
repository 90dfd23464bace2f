// What the water's passes share. It mirrors `WaterUniforms` in src/render/water.rs.
//
// Offsets on the sea are in the chart's coordinates (src/sea/chart.rs), from the point below the eye.

const int CASCADES = 4;
const int GUST_TILE = CASCADES;

layout(set = 1, binding = 0) uniform Water {
    // For each repeating map: the eye's place in it, and the complex factor from an offset to it.
    vec4 tiles[CASCADES + 1];
    // Of each cascade: log2 of its texels per metre.
    vec4 texel_levels;
    // The slope variance that a pixel hides, as a line in log2 of its footprint: gradient, offset, least, most.
    vec4 roughness;
    vec2 to_east_north; vec2 anchor_m;
    vec3 body_light;    float slope_scale;
    float gust_level;   float half_cells;
    // In pixels, where the view is steep.
    float least_footprint;
} water;

vec2 complex_times(vec2 a, vec2 b) {
    return vec2(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

vec2 tile_position(int tile, vec2 offset_m) {
    return water.tiles[tile].xy + complex_times(water.tiles[tile].zw, offset_m);
}
