// Constants and small functions that need no uniforms, so that any shader can include them.
//
// In all the shaders, a number that is called empirical shapes the look of something and has no physical source.

#ifndef MATH_GLSL
#define MATH_GLSL

// Only what is declared `mediump` may be worked out in half floats.
precision highp float;
precision highp int;

const float PI = 3.14159265;
// The largest value of an eight-bit channel.
const float BYTE_MAX = 255.0;
// A vertex shader drops a primitive by putting it here, outside the clip volume.
const vec2 OFF_SCREEN = vec2(9.0);
const int TRIANGLE_VERTICES = 3;
const int QUAD_VERTICES = 6;

float saturate(float value) {
    return clamp(value, 0.0, 1.0);
}

float max_component(vec3 value) {
    return max(max(value.x, value.y), value.z);
}

// The weights are those of ITU-R BT.709.
float luminance(vec3 colour) {
    return dot(colour, vec3(0.2126, 0.7152, 0.0722));
}

// Multiplies complex numbers, which rotates and scales a vector in one step.
vec2 complex_mul(vec2 a, vec2 b) {
    return vec2(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

// Reads log2 from the bits of the float, to within 0.05.
float approx_log2(float value) {
    const float MANTISSA_STEPS = 8388608.0;
    // The format's bias of 127, less half the largest error of taking the mantissa as its own logarithm.
    const float EXPONENT_BIAS = 126.957;
    return float(floatBitsToInt(value)) / MANTISSA_STEPS - EXPONENT_BIAS;
}

// Gives the position in the picture, from 0 to 1.
vec2 clip_to_uv(vec4 clip) {
    return 0.5 * clip.xy / clip.w + 0.5;
}

// Gives a corner of the unit square, for each of the six vertices of its two triangles.
ivec2 quad_corner(int vertex) {
    // Bit n of each mask is that coordinate of vertex n.
    return ivec2(0x0e, 0x1c) >> vertex & 1;
}

// Gives a corner of a triangle that covers the unit square.
vec2 fullscreen_corner(int vertex) {
    return vec2(vertex & 2, (vertex << 1) & 2);
}

// Gives a corner of the smallest triangle that holds the unit circle.
vec2 bounding_triangle_corner(int vertex) {
    const float SQRT_3 = 1.732;
    return vertex == 0 ? vec2(0.0, 2.0) : vec2(vertex == 1 ? -SQRT_3 : SQRT_3, -1.0);
}

// Gives evenly spread noise from -0.5 to 0.5, to hide the steps of eight bits.
float dither_noise(vec2 pixel) {
    // The R2 low-discrepancy sequence steps by the inverse of the plastic number and by the square of that.
    return fract(dot(pixel, vec2(0.7548777, 0.5698403))) - 0.5;
}

// Turns the top 24 bits of a hash, which a float holds exactly, into a number from 0 to 1.
#define HASH_TO_UNIT(type, bits) (type((bits) >> 8) / 16777216.0)

#endif
