// Rain on the glass: beads that land and dry, and drops that run down and leave a trail. The numbers are empirical.
//
// Lengths are on a pane that is one unit from the eye, with y downwards.

// It mirrors `RAIN_PERIOD_S` in src/render/post/sensor.rs. Every rate is a whole number of cycles in it.
const float RAIN_PERIOD_S = 600.0;

struct Wetness {
    // How far the water moves the point that is seen, and what is left of that point's light.
    vec2 bend;
    float shade;
};

// Gives four numbers from 0 to 1.
vec4 random4(vec2 cell, float cycle, uint seed) {
    uvec3 key = uvec3(ivec3(cell, cycle)) * uvec3(0x9e3779b1u, 0x85ebca6bu, 0xc2b2ae35u);
    uint bits = key.x ^ key.y ^ key.z ^ seed;
    bits = (bits ^ (bits >> 16)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15)) * 0x846ca68bu;
    return vec4((uvec4(bits ^ (bits >> 16)) >> uvec4(0, 8, 16, 24)) & 255u) / BYTE_MAX;
}

// Gives the number of the cycle and the phase within it, for something that recurs about every `period_s`.
vec2 rain_cycle(float period_s, float offset) {
    float cycles = floor(RAIN_PERIOD_S / period_s);
    float turns = sensor.rain_turns * cycles + offset;
    return vec2(mod(floor(turns), cycles), fract(turns));
}

// A drop is a strong lens: it shows a wide view upside down, and its rim is dark. `place` is in its radii.
void add_drop(inout Wetness wet, vec2 place, float pixel_radii, float presence) {
    const float FIELD = 0.11;
    const float RIM_SHADE = 0.55;
    const float GLINT_GAIN = 0.9;
    const vec2 GLINT_PLACE = vec2(-0.15, 0.55);
    float radius_sq = dot(place, place);
    float cover = presence * saturate((1.0 - sqrt(radius_sq)) / max(pixel_radii, 0.12));
    vec2 from_glint = (place - GLINT_PLACE) * vec2(2.0, 3.5);
    float shade = 1.0 - RIM_SHADE * radius_sq * radius_sq * (0.7 - 0.3 * place.y)
        + GLINT_GAIN * 0.3 * saturate(1.0 - dot(from_glint, from_glint));
    wet = Wetness(mix(wet.bend, -FIELD * place * (0.6 + 0.6 * radius_sq), cover), mix(wet.shade, shade, cover));
}

// Each cell of a turned grid holds one bead for part of the time.
void add_beads(inout Wetness wet, vec2 point, float pixel, float cell_size, vec2 turn, uint seed) {
    vec2 in_grid = complex_mul(point, turn) / cell_size;
    vec2 cell = floor(in_grid);
    vec4 own = random4(cell, -1.0, seed);
    vec2 cycle = rain_cycle(4.0 + 6.0 * own.x, own.y);
    vec4 bead = random4(cell, cycle.x, seed);
    float radius = (0.12 + 0.22 * bead.z * bead.z) * (1.0 - 0.3 * cycle.y * cycle.y);
    vec2 middle = 0.5 + (bead.xy - 0.5) * (1.0 - 2.4 * (0.12 + 0.22 * bead.z * bead.z));
    vec2 place = complex_mul(in_grid - cell - middle, turn * vec2(1.0, -1.0)) / radius;
    // It sags, and clings unevenly.
    place.x *= 1.08 - 0.16 * place.y * bead.z;
    place += 0.07 * sin(2.5 * place.yx + 6.0 * own.zw);
    float presence = bead.w < sensor.rain ? saturate(6.0 * (1.0 - cycle.y)) : 0.0;
    add_drop(wet, place, pixel / (radius * cell_size), presence);
}

// Each lane carries drops that slip down it in jerks. They sweep the beads from their way.
void add_runner(inout Wetness wet, vec2 point, float pixel) {
    const float LANE_WIDTH = 0.055;
    const float RUN_LENGTH = 1.3;
    const float TRAIL_LENGTH = 0.3;
    float lane = floor(point.x / LANE_WIDTH);
    vec4 own = random4(vec2(lane, 0.0), -1.0, 7u);
    vec2 cycle = rain_cycle(5.0 + 6.0 * own.x, own.y - point.y / RUN_LENGTH);
    vec4 drop = random4(vec2(lane, 0.0), cycle.x, 7u);
    if (drop.w > sensor.rain) return;

    float jerk = 0.012 * sin(2.0 * PI * rain_cycle(1.3, own.z).y);
    float behind = (cycle.y - 0.03) * RUN_LENGTH + jerk;
    float radius = 0.0045 + 0.003 * drop.x;
    float wander = 0.2 * sin(17.0 * point.y + 9.0 * drop.y + 1.5 * sin(7.0 * point.y)) + 0.05 * sin(71.0 * point.y);
    float across = point.x - (lane + 0.5 + wander) * LANE_WIDTH;
    float trail = saturate(behind / radius) * saturate(1.0 - behind / TRAIL_LENGTH);
    float in_trail = across / (radius * (0.25 + 0.45 * trail));
    float cover = saturate(3.0 * trail) * saturate(3.0 - 3.0 * abs(in_trail));
    wet.bend = mix(wet.bend, vec2(-0.02 * in_trail, -0.012) * trail, cover);
    wet.shade = mix(wet.shade, 1.0 - 0.3 * trail * in_trail * in_trail, cover);
    add_drop(wet, vec2(across, -behind * (behind > 0.0 ? 0.5 : 0.9)) / radius, pixel / radius, 1.0);
}

// `pixel` is the size of a pixel on the glass.
Wetness rain_on_glass(vec2 point, float pixel) {
    Wetness wet = Wetness(vec2(0.0), 1.0);
    add_beads(wet, point, pixel, 0.013, vec2(0.8, 0.6), 1u);
    add_beads(wet, point, pixel, 0.029, vec2(0.28, 0.96), 2u);
    add_runner(wet, point, pixel);
    return wet;
}
