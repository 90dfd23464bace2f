#version 450
// Lays one level of the grid, or its rim, on the waves and the curve of the Earth. See src/sea/grid.rs.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "water/shore.glsl"
#include "water/water.glsl"
#include "water/displacement.glsl"

layout(constant_id = 0) const int RIM_RINGS = 6;
layout(constant_id = 1) const bool NEAR_COAST = false;
// A loop of unknown length would cost more than the trains of no height that this may include.
layout(constant_id = 2) const int TRAINS = 0;

// The grid is drawn again among the scenery, to rub out what lies behind the waves.
layout(constant_id = 3) const bool IS_MASK = false;

// `level_constants` in src/render/water/grid.rs fills it.
layout(push_constant) uniform GridLevelConstants {
    vec2 centre_m;
    vec2 hole_centre_m;
    float cell_m;
    // The whole level has morphed into the next coarser one by at least this fraction.
    float morph;
    float half_cells;
    // The morph begins this many cells from the eye.
    float morph_start_cells;
} level;

// x and y are in cells. z is the ring of the rim, and 0 elsewhere.
layout(location = 0) in vec3 vertex;
// The offset at which this water would be at rest.
layout(location = 0) out vec2 rest_m;

// A level moves in steps of two cells, so its morph must be complete a little more than that inside its edge.
const float MORPH_MARGIN_CELLS = 2.01;

void main() {
    vec2 cell = vertex.xy + (level.centre_m - level.hole_centre_m) / level.cell_m;
    cell = clamp(cell, -level.half_cells, level.half_cells);
    // Towards the edge, each vertex that the coarser level lacks slides onto its neighbour, so that no step of the grid
    // shows and no T-junction lets pixels through.
    vec2 from_eye_cells = abs(cell + (level.hole_centre_m + water.anchor_m) / level.cell_m);
    float edge_morph = (max(from_eye_cells.x, from_eye_cells.y) - level.morph_start_cells)
        / (level.half_cells - MORPH_MARGIN_CELLS - level.morph_start_cells);
    float morph = max(saturate(edge_morph), level.morph);
    precise vec2 from_anchor_m = level.hole_centre_m + (cell - mod(cell, 2.0) * morph) * level.cell_m;
    precise vec2 offset_m = from_anchor_m + water.anchor_m;
    vec3 wave_m = displacement_m(offset_m, level.cell_m * (1.0 + morph), TRAINS, NEAR_COAST);

    float outward = vertex.z / float(RIM_RINGS);
    if (outward > 0.0) {
        offset_m *= pow(frame.horizon_m / length(complex_mul(water.to_east_north, offset_m)), sqrt(outward));
        // Half a pixel of extra height, which the shading fades, antialiases the horizon.
        wave_m = vec3(0.0, 0.0, floor(outward) * 0.5 * frame.pixel_rad * frame.horizon_m);
    }
    rest_m = offset_m;
    gl_Position = project_water(offset_m, wave_m, IS_MASK);
}
