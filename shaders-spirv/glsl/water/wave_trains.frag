#version 450
// The slopes of the hosts' wave trains on still water. Wakes are drawn over them.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "water/water.glsl"

layout(constant_id = 0) const int TRAINS = 2;

layout(location = 0) in vec3 view_ray;
// It holds what wake.frag writes.
layout(location = 0) out vec4 slope_foam;

// A ray that does not fall is taken to fall by this, so that it meets the sea.
const float MIN_DESCENT = 1e-4;
// A train fades out before it aliases, and is gone when a pixel spans this much of it.
const float MAX_TURNS_PER_PX = 0.4;
const float ALIAS_FADE_PER_TURN = 3.0;

// Two parabolas come within 0.06 of sin(2 pi turns).
float approx_sine(float turns) {
    float half_turns = 2.0 * fract(turns) - 1.0;
    return -4.0 * half_turns * (1.0 - abs(half_turns));
}

void main() {
    // This finds where the ray meets the round sea.
    float descent = max(-view_ray.z, MIN_DESCENT);
    float discriminant =
        descent * descent - 2.0 * frame.eye_height_m * dot(view_ray.xy, view_ray.xy) / frame.earth_radius_m;
    float along_axis_m = 2.0 * frame.eye_height_m / (descent + sqrt(max(discriminant, 0.0)));
    // A complex division takes that into the wave plane.
    vec2 rest_m = complex_mul(vec2(1.0, -1.0) * water.to_east_north, along_axis_m * view_ray.xy)
        / dot(water.to_east_north, water.to_east_north);

    vec2 slope = vec2(0.0);
    for (int train = 0; train < TRAINS; train++) {
        float turns = train_turns(train, rest_m);
        float resolved = saturate(ALIAS_FADE_PER_TURN * MAX_TURNS_PER_PX - ALIAS_FADE_PER_TURN * fwidth(turns));
        slope -= water.trains[train].xy * (water.trains[train].w * resolved * approx_sine(turns));
    }
    float openness = water.to_shelter.z > 0.0 ? shelter_at(water.to_shelter, rest_m).r : 1.0;
    vec2 encoded = ZERO_SLOPE + complex_mul(water.to_east_north, slope) * (2.0 * PI * openness / SLOPE_SCALE);
    slope_foam = vec4(encoded, 0.0, 0.0);
}
