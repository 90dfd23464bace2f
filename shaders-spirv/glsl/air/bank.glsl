// Banks of fog, which add to the haze of the layers. A region's is a rounded box, and an entity's a billowing heap.

// Some drivers run a loop's body once even when its count is zero, so there are pipelines without the loop.
layout(constant_id = 1) const bool HAS_BANKS = true;
const int BANK_STEPS = 6;

// Gives a point's place in a heap: from -1 to 1 across it, and from 0 to 1 up it.
vec3 place_in_heap(vec4 shape_m, vec4 layer, vec2 point_m, float height_m) {
    return vec3(point_m / (shape_m.xy + shape_m.w), (height_m - layer.x) / (layer.y - layer.x + layer.z));
}

// Gives a heap's lumps, from 0 to 1. They are empirical waves that bend each other.
float billows(vec3 place) {
    vec3 scaled = place * vec3(7.0, 7.0, 5.0);
    vec3 coarse = sin(scaled + 1.3 * sin(0.8 * scaled.yzx + 1.0));
    vec3 fine = abs(sin(1.7 * scaled.zxy + 1.5 * coarse));
    return 0.6 + dot(coarse, vec3(0.13)) - dot(fine, vec3(0.07));
}

// A heap is a dome on a flat base. The result is as that of `depth_in_bank`.
vec2 depth_in_heap(vec4 shape_m, vec4 layer, vec2 point_m, float height_m) {
    const float BILLOW_DEPTH = 0.45;
    const float MIN_SOFTNESS = 0.4;
    vec3 place = place_in_heap(shape_m, layer, point_m, height_m);
    float hollow = BILLOW_DEPTH * billows(place);
    float softness = max(shape_m.w / (shape_m.x + shape_m.w), MIN_SOFTNESS);
    return vec2(1.0 - length(place) - hollow * min(length(place), 1.0), 2.0 * place.z - 0.5 * hollow) / softness;
}

// Gives how far a point lies inside a bank's side (x) and inside its base and top (y). Each is 0 at the outside of the
// soft border and 1 at its inside, and goes on beyond both. `point_m` is in the bank's axes.
vec2 depth_in_bank(vec4 shape_m, vec4 layer, vec2 point_m, float height_m) {
    // The top heaves within its soft edge, by empirical waves that a longer wave bends.
    const float HEAVE_M_PER_RAD = 61.0;
    const float BEND_M_PER_RAD = 143.0;
    const float HEAVE_PER_SOFT_EDGE = 0.22;
    // Larger values would cost the differences in `mean_ramp` their precision.
    const float MAX_DEPTH = 300.0;

    if (shape_m.z < 0.0) return clamp(depth_in_heap(shape_m, layer, point_m, height_m), -MAX_DEPTH, MAX_DEPTH);
    vec2 beyond_m = abs(point_m) - shape_m.xy + shape_m.z;
    vec2 waves = sin(point_m / HEAVE_M_PER_RAD + 2.0 * sin(point_m.yx / BEND_M_PER_RAD));
    height_m += HEAVE_PER_SOFT_EDGE * layer.z * (2.0 + waves.x + waves.y);
    float outside_m = length(max(beyond_m, 0.0)) + min(max(beyond_m.x, beyond_m.y), 0.0) - shape_m.z;
    vec2 outside = vec2(outside_m / shape_m.w, max(layer.x - height_m, height_m - layer.y) / layer.z);
    return clamp(1.0 - outside, -MAX_DEPTH, MAX_DEPTH);
}

// Gives the mean of clamp(x, 0, 1) for x between `a` and `b`.
vec2 mean_ramp(vec2 a, vec2 b) {
    // It keeps the interval from being empty.
    const float PADDING = 0.01;
    vec2 low = min(a, b) - PADDING;
    vec2 high = max(a, b) + PADDING;
    vec2 ramp_low = clamp(low, 0.0, 1.0);
    vec2 ramp_high = clamp(high, 0.0, 1.0);
    return (0.5 * (ramp_high * ramp_high - ramp_low * ramp_low) + max(high, 1.0) - max(low, 1.0)) / (high - low);
}

// Gives the halvings within one bank, on the way to a point. `pack_fog_bank` in src/render/air/veil.rs makes the bank:
//   placement  xy: its centre, in metres. zw: the complex factor from east and north to its axes.
//   shape_m    xy: half its size. z: the radius of its corners, or -1 for a heap. w: the width of its soft border.
//   layer      x, y, z: its base, its top and their soft edge, in metres. w: its halvings per metre.
float bank_halvings(vec4 placement, vec4 shape_m, vec4 layer, vec3 ray, float distance_m) {
    // It keeps a ray along an axis from dividing by zero.
    const float RAY_EPSILON = 1e-9;

    vec2 eye_m = -complex_mul(placement.xy, placement.zw);
    vec2 heading = complex_mul(ray.xy, placement.zw);
    // The ray is clipped to the bank's box, with the base at the far side, where the Earth's curve lowers it most.
    float far_m = length(eye_m) + length(shape_m.xy) + shape_m.w;
    float sag_m = 0.5 * min(far_m, distance_m) * min(far_m, distance_m) / frame.earth_radius_m;
    vec3 low_m = vec3(-shape_m.xy - shape_m.w - eye_m, layer.x - layer.z - sag_m - frame.eye_height_m);
    vec3 high_m = vec3(shape_m.xy + shape_m.w - eye_m, layer.y + layer.z - frame.eye_height_m);
    vec3 inverse_ray = 1.0 / (vec3(heading, ray.z) + RAY_EPSILON);
    vec3 entries_m = min(low_m * inverse_ray, high_m * inverse_ray);
    vec3 exits_m = max(low_m * inverse_ray, high_m * inverse_ray);
    float entry_m = max(max(entries_m.x, entries_m.y), max(entries_m.z, 0.0));
    float exit_m = min(min(exits_m.x, exits_m.y), min(exits_m.z, distance_m));
    float step_m = max(exit_m - entry_m, 0.0) / float(BANK_STEPS);

    // Each step gets the mean of the ramp across it, so that a sharp border needs no more samples than a soft one.
    float sum = 0.0;
    vec2 last_depth = vec2(0.0);
    for (int index = 0; index <= BANK_STEPS; index++) {
        float along_m = entry_m + float(index) * step_m;
        float height_m = height_of_m(ray * along_m);
        vec2 depth = depth_in_bank(shape_m, layer, eye_m + heading * along_m, height_m);
        vec2 mean = mean_ramp(depth, last_depth);
        sum += index > 0 ? mean.x * mean.x * mean.y * mean.y : 0.0;
        last_depth = depth;
    }
    return sum * step_m * layer.w;
}

float bank_transmittance(vec3 ray, float distance_m) {
    if (!HAS_BANKS) return 1.0;
    float halvings = 0.0;
    for (int bank = 0; bank < frame.bank_count; bank++) {
        int first = VECTORS_PER_BANK * bank;
        halvings += bank_halvings(frame.banks[first], frame.banks[first + 1], frame.banks[first + 2], ray, distance_m);
    }
    return exp2(-halvings);
}
