#version 450
// A triangle round a metaball's outline.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "air/haze.glsl"
#include "air/town_glow.glsl"
#include "clouds/cloud_encoding.glsl"
#include "clouds/metaball_layer.glsl"
#include "water/sky_mirror.glsl"

layout(constant_id = 0) const bool FOR_SKY_MIRROR = false;

// These mirror `MetaballVertex` in src/render/air/metaballs.rs.
// xy: east and north of the eye. z: above the layer's base. w: the radius.
layout(location = 0) in vec4 metaball_m;
// x and y: the key light's fraction on the lit side and the far one. z: opacity. w: half its height over its width.
layout(location = 1) in vec4 appearance;
// xy: its uv in the noise. z: a seed for turning that. w: the square root of its cloud's height, over the maximum.
layout(location = 2) in vec4 noise_placement;

// In radii, with the metaball stretched into a sphere. xy: across the ray. z: the height above the base there.
layout(location = 0) out vec3 in_metaball;
// xyz: towards the key light, across the ray and back along it. w: how much the ray climbs.
layout(location = 1) flat out vec4 directions;
// x: the key light's fraction in the middle. y: its rise to the lit side. z: opacity. w: the noise's mip level.
layout(location = 2) flat out vec4 shading;
// The light that the haze adds.
layout(location = 3) flat out vec3 haze;
// xy: its uv in the noise. z: its vertical radius over its cloud's height. w: the encoded distance.
layout(location = 4) flat out vec4 noise_height_distance;
// The layer's lights, through the haze. Their w are the sine of the key light's elevation, and the target's range.
layout(location = 5) flat out vec4 key_light_sine;
layout(location = 6) flat out vec4 sky_light_range;

// src/air/cloud/cloudscape.rs encodes heights by it.
const float MAX_CLOUD_HEIGHT_M = 16000.0;
// The haze is taken to this far before the centre, but to no less than this fraction of the centre's distance.
const float NEAR_SIDE_RADII = 0.7;
const float MIN_NEAR_SIDE_FRACTION = 0.1;
// Close by, a metaball gives way to the fog that stands for it. It is gone at the rim.
const float NEAR_FADE_PER_RADIUS = 1.2;
// It fades out in the last thirtieth of the transmittance, so that it can be dropped.
const float HAZE_FADE_RATE = 30.0;
// The noise's mip level is chosen as if a metaball's radius spanned this many of its texels.
const float NOISE_TEXELS_PER_RADIUS = 110.0;
const float MAX_NOISE_MIP = 4.0;
// A town's light falls to a half this far above a cloud's base.
const float GLOW_HALVING_M = 250.0;

void main() {
    float aspect = 2.0 * appearance.w;
    float height_m = layer.base_m + metaball_m.z;
    vec3 centre_m = vec3(metaball_m.xy, height_m - height_of_m(vec3(metaball_m.xy, 0.0)));
    vec3 scale = vec3(1.0, 1.0, aspect);
    vec3 sphere_centre_m = centre_m / scale;
    vec3 ahead = normalize(sphere_centre_m);
    float distance_radii = length(sphere_centre_m) / metaball_m.w;
    float distance_m = length(centre_m);
    // Each metaball has a pole of its own, so that their noise does not all turn at once as the eye passes. The numbers
    // are arbitrary: they make two coordinates of one seed, never both zero, and tilt the pole up.
    vec2 pole = normalize(vec2(noise_placement.z, fract(7.0 * noise_placement.z)) - 0.499);
    vec3 axis_x = normalize(cross(ahead, vec3(pole, 0.3)));
    vec3 axis_y = cross(axis_x, ahead);

    in_metaball.xy = METABALL_RIM_RADII * bounding_triangle_corner(gl_VertexIndex % TRIANGLE_VERTICES);
    vec3 offset = axis_x * in_metaball.x + axis_y * in_metaball.y;
    vec3 corner_m = centre_m + offset * scale * metaball_m.w;
    in_metaball.z = metaball_m.z / (metaball_m.w * aspect) + offset.z;

    vec3 to_key = normalize(frame.to_key * scale);
    vec3 ray = centre_m / distance_m;
    directions = vec4(dot(to_key, axis_x), dot(to_key, axis_y), -dot(to_key, ahead), ahead.z);
    vec3 near_side_m = centre_m * max(1.0 - NEAR_SIDE_RADII / distance_radii, MIN_NEAR_SIDE_FRACTION);
    float transmittance = transmittance_to(length(near_side_m), height_of_m(near_side_m));
    haze = haze_light(ray) * (1.0 - transmittance) + glow_in_haze(ray);
    vec3 glow = glow_on_cloud(metaball_m.xy, height_m) * exp2(-metaball_m.z / GLOW_HALVING_M);
    key_light_sine = vec4(layer.key_light * transmittance, frame.to_key.z);
    sky_light_range = vec4((layer.sky_light + glow) * transmittance, layer.range);
    float opacity = appearance.z
        * saturate(NEAR_FADE_PER_RADIUS * (distance_radii - METABALL_RIM_RADII))
        * saturate(HAZE_FADE_RATE * transmittance);
    shading = vec4(
        0.5 * (appearance.x + appearance.y),
        0.5 * (appearance.x - appearance.y),
        opacity,
        clamp(floor(approx_log2(distance_radii * frame.pixel_rad * NOISE_TEXELS_PER_RADIUS)), 0.0, MAX_NOISE_MIP));
    noise_height_distance = vec4(
        noise_placement.xy,
        metaball_m.w * aspect / (MAX_CLOUD_HEIGHT_M * noise_placement.w * noise_placement.w + 1.0),
        encode_cloud_distance(length(near_side_m)));
    if (FOR_SKY_MIRROR) shading.w = MAX_NOISE_MIP;

    vec3 corner_ray = normalize(corner_m);
    vec2 in_sky_mirror = 2.0 * SKY_MIRROR_RADIUS_UV * corner_ray.xy / (1.0 + corner_ray.z);
    gl_Position = opacity <= 0.0 ? vec4(OFF_SCREEN, 0.5, 1.0)
        : FOR_SKY_MIRROR ? vec4(in_sky_mirror, 0.5, 1.0)
        : frame.to_clip * vec4(corner_m, 1.0);
}
