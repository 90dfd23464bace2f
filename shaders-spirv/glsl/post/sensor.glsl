// A camera's settings for one frame; docs/cameras.md says what each does.

#include "common/math.glsl"

// It mirrors `SensorConstants` in src/render/post/sensor.rs.
layout(push_constant) uniform SensorConstants {
    // It is -1 along an axis on which the picture is mirrored, and otherwise 1.
    vec2 flip;
    vec2 sun_uv;
    // This seeds the noise of the pixels, and `line_seed` the faults of the strips and lines.
    uint noise_seed;
    uint line_seed;
    float roll_rows;
    float rain;
    vec3 tint;
    float monochrome;
    float noise;
    float hsync;
    float overexposure;
    float glare;
    float contrast;
    float level;
    float dropout;
    float sun_glare;
    float vignette;
    float distortion;
    float aberration;
    float blur_fraction;
    float binocular_mask;
    float scintillation;
    // The rain's clock, from 0 to 1, and the height of the picture on glass that is one unit from the eye.
    float rain_turns;
    float glass_heights;
} sensor;

// Gives a number from 0 to 1. The shifts and multipliers are those of the lowbias32 integer hash.
float random(uint seed) {
    seed = (seed ^ (seed >> 16)) * 0x7feb352du;
    seed = (seed ^ (seed >> 15)) * 0x846ca68bu;
    return HASH_TO_UNIT(float, seed);
}
