// The water that a moving hull raises. It mirrors src/sea/ship_waves.rs, which describes it, and whose heights hosts
// are told. The shapes are empirical.

// It mirrors `ShipWaveConstants` in src/render/water/ship_waves.rs.
layout(push_constant) uniform ShipWaveConstants {
    // These two are in the wave plane.
    vec2 stem_m;
    vec2 forward;
    float length_m;
    float beam_m;
    float wavelength_m;
    float crest_m;
    float bend_per_m;
    float churn_rad;
    float bow_scale_m;
    float stern_scale_m;
    // How far astern this mesh reaches.
    float reach_m;
    // Waves that are too low to be seen sink into the sea.
    float fade;
    // The size of the grid's cells is the first, or the distance times the second.
    vec2 cell_m;
    uint train_count;
    // The mesh is Kelvin's wedge, and not the strip along the hull.
    uint is_wedge;
} ship;

const float STERN_LENGTHS = 0.93;
const float KELVIN_TANGENT = 0.35355;
const float WEDGE_TANGENT = 0.41;
const float APEX_BEAMS = 0.7;
// The bow wave's foot lies this many of its heights ahead of the stem, and its crest leaves the side at this tangent.
const float FOOT_CRESTS = 1.2;
const float PEELING_TANGENT = 0.13;

float shoulder(float distance) {
    return 1.0 - smoothstep(0.0, 1.0, distance);
}

float hump(float distance) {
    distance = clamp(distance, 0.0, 5.0);
    return distance * exp(1.0 - distance) * saturate(5.0 - distance);
}

float half_breadth_m(float astern_m) {
    float entrance = saturate(astern_m / (0.26 * ship.length_m));
    float run = saturate(4.0 * astern_m / ship.length_m - 2.8);
    return 0.48 * ship.beam_m * entrance * (2.0 - entrance) * (1.0 - 0.35 * run * run);
}

float bow_face_width_m(float astern_m) {
    return 1.4 * ship.crest_m + 0.04 * max(astern_m, 0.0);
}

// Gives the height in metres, and the foam.
vec2 hull_waves(float astern_m, float abeam_m) {
    float outside_m = abeam_m - half_breadth_m(astern_m);
    float beyond_m = outside_m - PEELING_TANGENT * max(astern_m, 0.0);
    float bow = hump((astern_m + FOOT_CRESTS * ship.crest_m) / ship.bow_scale_m)
        * shoulder(beyond_m / bow_face_width_m(astern_m))
        * (0.4 + 0.6 * shoulder(-beyond_m / (2.5 * ship.crest_m)));
    float behind_m = astern_m - STERN_LENGTHS * ship.length_m;
    float wash = 0.3 * shoulder(outside_m / (1.6 * ship.crest_m)) * saturate(astern_m / ship.bow_scale_m)
        * shoulder(behind_m / ship.stern_scale_m);
    float stern = 0.55 * hump(behind_m / ship.stern_scale_m) * shoulder(abeam_m / (0.25 * ship.beam_m) - 1.0);
    float along_rad = 2.0 * astern_m / ship.bow_scale_m;
    float churn = sin(along_rad - 4.0 * ship.churn_rad) * sin(0.37 * along_rad - ship.churn_rad);
    float height = max(bow, max(wash, stern)) + churn * (0.5 * wash + 0.2 * stern);
    float foam = max(1.15 * sqrt(bow), max(wash * (2.3 + 1.3 * churn), 1.7 * stern));
    // A low wave is glassy.
    return vec2(ship.crest_m * height, foam * saturate(2.0 * ship.crest_m));
}

float kelvin_crest(vec2 point_m, float turn) {
    float phase_rad = 2.0 * PI / ship.wavelength_m * sqrt(1.0 + turn * turn) * (point_m.x - point_m.y * turn);
    float crest = 0.5 - 0.5 * cos(phase_rad);
    return crest * crest;
}

// Gives the height in metres, and the foam of the crests that are high enough to break.
vec2 kelvin_waves(float astern_m, float abeam_m) {
    vec2 point_m = vec2(max(astern_m, 0.0) + APEX_BEAMS * ship.beam_m, abeam_m);
    float opening = point_m.y / point_m.x;
    float tangent = clamp(opening, 0.02, KELVIN_TANGENT);
    float root = sqrt(max(1.0 - 8.0 * tangent * tangent, 0.0));
    float transverse = kelvin_crest(point_m, (1.0 - root) / (4.0 * tangent));
    float diverging = kelvin_crest(point_m, (1.0 + root) / (4.0 * tangent));
    float window = shoulder((opening - WEDGE_TANGENT) / 0.07 + 1.0) * saturate(astern_m / ship.bow_scale_m - 1.0)
        * saturate(2.0 - 2.0 * astern_m / ship.reach_m);
    float height = window * (0.35 * transverse + pow(tangent / KELVIN_TANGENT, 4.0) * diverging)
        * inversesqrt(1.0 + point_m.x / ship.length_m);
    return vec2(0.45 * ship.crest_m * height, saturate(1.8 * height - 1.0) * saturate(ship.crest_m - 0.4));
}
