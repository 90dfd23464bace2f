#version 450
// Lays one level of the grid, or its rim, on the waves and the curve of the Earth. See src/sea/grid.rs.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "water/shore.glsl"
#include "water/water.glsl"

layout(constant_id = 0) const int RIM_RINGS = 6;
layout(constant_id = 1) const bool NEAR_COAST = false;
// A loop of unknown length would cost more than the trains of no height that this may include.
layout(constant_id = 2) const int TRAINS = 0;

// The grid is drawn again among the scenery, to rub out what lies behind the waves.
layout(constant_id = 3) const bool IS_MASK = false;

layout(set = 1, binding = 2) uniform sampler2DArray displacement_maps;
// r is the surf's height in metres, and g the fraction of the open sea's waves that it replaces.
layout(set = 1, binding = 8) uniform sampler2D surf_heights;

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

// It leaves out the waves that cells of `cell_m` cannot hold.
// `SeaSurface::displacement_m` in src/sea/sea_surface.rs mirrors it.
vec3 displacement_m(vec2 offset_m, float cell_m) {
    // A train fades out as its wavelength falls from this many cells to half as many.
    const float FULL_TRAIN_CELLS = 6.0;
    // The surf fades out as the cells grow from 4 to 12 m.
    const float MAX_SURF_CELL_M = 12.0;
    const float SURF_FADE_M = 8.0;

    float mip = log2(cell_m) - 0.5;
    vec3 wave_m =
        textureLod(displacement_maps, vec3(tile_uv(0, offset_m), 0.0), mip + water.cascade_mip_offsets[0]).xyz
        + textureLod(displacement_maps, vec3(tile_uv(1, offset_m), 1.0), mip + water.cascade_mip_offsets[1]).xyz;
    for (int train = 0; train < TRAINS; train++) {
        float turns = fract(train_turns(train, offset_m));
        float lead = water.train_leads[train / LEADS_PER_VECTOR][train % LEADS_PER_VECTOR];
        float resolved = saturate(2.0 - FULL_TRAIN_CELLS * cell_m * length(water.trains[train].xy));
        // The crest moves forward by the lead, and the trough stays.
        float lag = lead * (0.5 + 0.5 * cos(2.0 * PI * (turns - lead)));
        wave_m.z += resolved * water.trains[train].w * cos(2.0 * PI * (turns - lag));
    }
    if (NEAR_COAST) {
        vec2 east_north_m = complex_mul(water.to_east_north, offset_m);
        vec2 surf = textureLod(surf_heights, surf_uv(frame.to_surf, east_north_m), 0.0).rg
            * surf_weight(frame.surf_circle_m.xyz, east_north_m);
        wave_m *= shelter_at(water.to_shelter, offset_m).r * (1.0 - surf.g);
        wave_m.z += surf.r * saturate(MAX_SURF_CELL_M / SURF_FADE_M - cell_m / SURF_FADE_M);
    }
    return wave_m;
}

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
    vec3 wave_m = displacement_m(offset_m, level.cell_m * (1.0 + morph));

    float outward = vertex.z / float(RIM_RINGS);
    if (outward > 0.0) {
        offset_m *= pow(frame.horizon_m / length(complex_mul(water.to_east_north, offset_m)), sqrt(outward));
        // Half a pixel of extra height, which the shading fades, antialiases the horizon.
        wave_m = vec3(0.0, 0.0, floor(outward) * 0.5 * frame.pixel_rad * frame.horizon_m);
    }
    rest_m = offset_m;

    vec2 east_north_m = complex_mul(water.to_east_north, offset_m + wave_m.xy);
    float distance_sq = dot(east_north_m, east_north_m);
    float radius_m = frame.earth_radius_m;
    float drop_m = distance_sq / (radius_m + sqrt(radius_m * radius_m - distance_sq));
    vec3 position_m = vec3(east_north_m, wave_m.z - drop_m - frame.eye_height_m);
    if (IS_MASK) {
        // Against the sky, the mask must stay inside the sea that is shaded, or the sky would show between the two.
        float distance_m = sqrt(distance_sq);
        float pixel_m = frame.pixel_rad * distance_m;
        position_m.z -= clamp(position_m.z - frame.horizon_sine * distance_m + 0.5 * pixel_m, 0.0, pixel_m);
    }
    gl_Position = frame.to_clip * vec4(position_m, 1.0);
}
