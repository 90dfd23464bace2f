// What the first subpass tells the second of the water in a pixel: its place of rest, and what a ship's wave adds to
// its foam and to its slope along the line of sight. Those two ride in the lowest bits of the place, which spares every
// pixel of the sea another attachment. What is left of the place is good to a part in 130,000.

const uint SEEN_EXTRA_MASK = 63u;
// The most foam and the greatest slope.
const vec2 SEEN_EXTRA_RANGE = vec2(1.5, 1.0);

vec2 pack_seen_water(vec2 rest_m, vec2 foam_rise) {
    uvec2 levels = uvec2(clamp(foam_rise / SEEN_EXTRA_RANGE, 0.0, 1.0) * float(SEEN_EXTRA_MASK) + 0.5);
    return uintBitsToFloat(floatBitsToUint(rest_m) & ~SEEN_EXTRA_MASK | levels);
}

vec2 seen_foam_rise(vec2 seen) {
    return vec2(ivec2(floatBitsToUint(seen) & SEEN_EXTRA_MASK)) * (SEEN_EXTRA_RANGE / float(SEEN_EXTRA_MASK));
}
