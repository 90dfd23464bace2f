#version 450
// A screen-space reflection: follows the ray that still water reflects through the scenery's depth.
//
// With w as the distance to the water over the distance to a point on that ray, the ray's image is a straight line,
// from this pixel at w = 1 to the reflected direction at w = 0.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "water/reflection.glsl"

layout(set = 1, binding = 1) uniform sampler2D scenery_light;

layout(location = 0) in vec3 view_ray;
layout(location = 0) out vec4 image;

// A ray that does not fall is taken to fall by this, so that it meets the sea.
const float MIN_DESCENT = 1e-4;
const int STEPS = 6;
// Each sample lies this far into its step. A surface up to the second value further on counts as hit.
const float SAMPLE_OFFSET_STEPS = 0.35;
const float LOOK_AHEAD_STEPS = 0.6;
// Surfaces are taken to be this thick in w.
const float THICKNESS_W = 0.3;
// What stands before the water is not reflected in it. These allow for error, in the search and in its check.
const float MAX_HIT_W = 1.02;
const float MAX_CHECKED_W = 1.1;
// A hull that covers this pixel stands in for its own image up to this.
const float MAX_COVERING_W = 3.0;
const float MAX_IMAGE_LIGHT = 1.5;

// The ray's point at w has the clip coordinates `far_clip + w * clip_per_w`.
vec4 far_clip;
vec4 clip_per_w;
float w_per_depth;

vec2 screen_uv_at(float w) {
    return clip_to_uv(far_clip + w * clip_per_w);
}

// Gives the w of the scenery that is seen in the direction of the ray's point at `w`.
float scenery_w(float w) {
    return scenery_depth_at(screen_uv_at(w)) * w_per_depth * (far_clip.w + w * clip_per_w.w);
}

void main() {
    float descent = max(-view_ray.z, MIN_DESCENT);
    far_clip = frame.to_clip * vec4(view_ray.xy, descent, 0.0);
    clip_per_w = frame.to_clip[2] * (-2.0 * descent);
    w_per_depth = frame.eye_height_m / (descent * frame.near_m);

    // This finds the nearest point at which the ray has gone into something, but not far behind it. x is the w of that
    // surface, and y that of the sample.
    vec2 hit = vec2(-1.0);
    for (int index = 0; index < STEPS; index++) {
        float w = (float(index) + SAMPLE_OFFSET_STEPS) / float(STEPS);
        float found_w = scenery_w(w);
        bool is_hit =
            found_w > max(w - LOOK_AHEAD_STEPS / float(STEPS), 0.0) && found_w < min(w + THICKNESS_W, MAX_HIT_W);
        hit = is_hit ? vec2(min(found_w, 1.0), w) : hit;
    }
    // The ray meets an upright surface at that surface's own w, unless the surface ends lower than that.
    float checked_w = scenery_w(hit.x);
    // Ripples look the picture up above a waterline too, where the hull itself must stand in for its image.
    float covering_w = scenery_w(1.0);
    bool is_covered = covering_w > 1.0 && covering_w < MAX_COVERING_W;
    vec2 uv = screen_uv_at(is_covered ? 1.0 : checked_w > 0.0 && checked_w < hit.x + THICKNESS_W ? hit.x : hit.y);
    bool is_found = is_covered || (hit.x > 0.0 && (checked_w > 0.0 || hit.x > hit.y) && checked_w < MAX_CHECKED_W);
    float found = is_found ? 1.0 : 0.0;
    // The image fades out, along empirical ramps, where its source leaves the picture.
    float in_picture =
        saturate(30.0 * min(uv.y, 1.0 - uv.y)) * saturate(3.0 - 40.0 * max(abs(uv.x - 0.5) - 0.45, 0.0));
    // A rough sea shows mostly the sky above what is low, and less so close to it. The weights are empirical.
    float opacity = found * in_picture * step(0.0, far_clip.w)
        / (1.0 + 40.0 * reflection.roughness * reflection.roughness * (1.0 - 0.7 * (is_covered ? 1.0 : hit.x)));
    image = opacity > 0.0 ? min(textureLod(scenery_light, uv, 0.0), MAX_IMAGE_LIGHT) * opacity : vec4(0.0);
}
