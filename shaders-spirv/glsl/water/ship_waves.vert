#version 450
// Lays a mesh that moves with a ship over the sea, and raises her waves on it. The grid is too coarse to hold them.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "water/shore.glsl"
#include "water/water.glsl"
#include "water/displacement.glsl"
#include "water/ship_waves.glsl"

layout(constant_id = 0) const bool IS_MASK = false;

// x runs astern and y outwards, each from 0 to 1. z is 1 to port and -1 to starboard.
layout(location = 0) in vec3 vertex;
// seen_water.glsl describes these.
layout(location = 0) out vec2 rest_m;
layout(location = 1) out vec2 foam_rise;

// The strip reaches this far inside the waterline that is assumed, to meet a hull that is finer than that.
const float INSET_BEAMS = 0.15;
// The grid's finest cells reach this far from the eye on every quality.
const float FINEST_CELLS_REACH_M = 12.0;

// Gives metres astern and abeam. The rows crowd towards the bow.
vec2 point_in_strip_m() {
    float foot_m = FOOT_CRESTS * ship.crest_m;
    float astern_m = (ship.reach_m + foot_m) * vertex.x * (0.22 + 0.78 * vertex.x * vertex.x) - foot_m;
    float side_m = half_breadth_m(astern_m);
    float bow_m = clamp(astern_m, 0.0, 5.0 * ship.bow_scale_m);
    float outer_m = side_m + PEELING_TANGENT * bow_m + bow_face_width_m(bow_m) + 0.2 * ship.crest_m;
    float at_stern = saturate(8.0 * (astern_m / ship.length_m - STERN_LENGTHS) + 1.0);
    float inner_m = max(side_m - INSET_BEAMS * ship.beam_m, 0.0) * (1.0 - at_stern);
    return vec2(astern_m, mix(inner_m, max(outer_m, 0.5 * ship.beam_m * at_stern), vertex.y));
}

// The columns crowd towards the edge, where the crests are highest.
vec2 point_in_wedge_m() {
    float astern_m = mix(ship.bow_scale_m, ship.reach_m, vertex.x);
    float opening = WEDGE_TANGENT * vertex.y * (1.75 - 0.75 * vertex.y);
    return vec2(astern_m, opening * (astern_m + APEX_BEAMS * ship.beam_m));
}

void main() {
    vec2 point_m = ship.is_wedge != 0u ? point_in_wedge_m() : point_in_strip_m();
    float behind_m = max(point_m.x - STERN_LENGTHS * ship.length_m, 0.0);
    vec2 to_port = vec2(-ship.forward.y, ship.forward.x);
    vec2 offset_m = ship.stem_m - ship.forward * point_m.x
        + to_port * (vertex.z * point_m.y + ship.bend_per_m * behind_m * behind_m);

    vec2 raised;
    float rise = 0.0;
    if (ship.is_wedge != 0u) {
        // The map of wakes holds these waves' slopes.
        raised = kelvin_waves(point_m.x, point_m.y);
    } else {
        raised = hull_waves(point_m.x, point_m.y);
        float step_m = 0.3 * ship.crest_m;
        vec2 away = offset_m / (length(offset_m) + step_m);
        vec2 nearer_m = point_m - step_m * vec2(-dot(away, ship.forward), vertex.z * dot(away, to_port));
        rise = (raised.x - hull_waves(nearer_m.x, abs(nearer_m.y)).x) / step_m;
    }
    // Inside the hull the water sinks, so that it never shows on a low deck.
    float inside_beams = behind_m > 0.0 ? 0.0 : (half_breadth_m(point_m.x) - point_m.y) / ship.beam_m;
    float fade = ship.fade * saturate(3.0 - 3.0 * inside_beams / INSET_BEAMS);

    // The sea moves sideways, and the ship's waves must stay with her. So this looks for the water that is here now.
    float distance_m = max(abs(offset_m.x), abs(offset_m.y));
    float cell_m = max(ship.cell_m.x, ship.cell_m.y * (distance_m - FINEST_CELLS_REACH_M));
    bool is_near_coast = water.to_shelter.z > 0.0;
    vec3 wave_m = vec3(0.0);
    for (int step = 0; step < 3; step++) {
        rest_m = offset_m - wave_m.xy;
        wave_m = displacement_m(rest_m, cell_m, int(ship.train_count), is_near_coast);
    }
    // A steep face would stretch the foam's pattern, so what is higher takes it from further off.
    rest_m += offset_m * (fade * raised.x / (distance_m + ship.crest_m));
    foam_rise = fade * vec2(raised.y, rise);
    gl_Position = project_water(offset_m, vec3(0.0, 0.0, wave_m.z + fade * raised.x), IS_MASK);
}
