// Finds edges for antialiasing. Declare `edge_keys` before including this.
//
// A pixel's key holds its surface's normal, lightness and logarithmic depth; see opaque_outputs.glsl. The measure of an
// edge is the sum over the eight neighbours of the squared difference in their keys.

// A squared difference under this is the detail of a texture or the step of a byte.
const float MIN_EDGE_K = 0.0006;
// A neighbour's weight rises by this for each `MIN_EDGE_K` beyond the first.
const float EDGE_RAMP = 0.25;

vec4 edge_key(ivec2 pixel) {
    return texelFetch(edge_keys, clamp(pixel, ivec2(0), textureSize(edge_keys, 0) - 1), 0);
}

// Says, from 0 to 1, how surely the neighbours at `offset` and at `-offset` are of another surface. What changes evenly
// through both is a plane at a grazing angle or a smooth curve, and no edge.
vec2 edge_weights(ivec2 pixel, vec4 key, ivec2 offset) {
    vec4 ahead = edge_key(pixel + offset) - key;
    vec4 behind = key - edge_key(pixel - offset);
    vec4 even = clamp(ahead, min(behind, 0.0), max(behind, 0.0));
    ahead -= even;
    behind -= even;
    return clamp(vec2(dot(ahead, ahead), dot(behind, behind)) * (EDGE_RAMP / MIN_EDGE_K) - EDGE_RAMP, 0.0, 1.0);
}

// Gives the offset, in pixels, at which a filtered sample would blend the other surface in. It is zero where K is.
vec2 edge_blend_offset(ivec2 pixel) {
    // These are empirical. They turn the gradient into pixels.
    const float BASE_GAIN = 0.01;
    const float GAIN_PER_COUNT_SQ = 0.0045;
    const float MAX_GAIN = 0.085;

    vec4 key = edge_key(pixel);
    vec2 horizontal = edge_weights(pixel, key, ivec2(1, 0));
    vec2 vertical = edge_weights(pixel, key, ivec2(0, 1));
    vec2 falling = edge_weights(pixel, key, ivec2(1, 1));
    vec2 rising = edge_weights(pixel, key, ivec2(1, -1));
    vec4 change = vec4(horizontal.x, vertical.x, falling.x, rising.x)
        - vec4(horizontal.y, vertical.y, falling.y, rising.y);
    // This is Sobel's operator.
    vec2 gradient = vec2(2.0 * change.x + change.z + change.w, 2.0 * change.y + change.z - change.w);
    // Beside a straight edge three neighbours differ, and the other surface covers little of the pixel. At the corner
    // of a stair four differ, and it covers much.
    float count = dot(horizontal + vertical + falling + rising, vec2(1.0));
    return gradient * min(GAIN_PER_COUNT_SQ * count * count + BASE_GAIN, MAX_GAIN);
}
