#version 450
// One puff of spray: a patch that faces the eye, and is drawn out along its path. It is lit and hazed as a whole.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "air/haze.glsl"
#include "clouds/cloud_shadow.glsl"

// It mirrors `SprayLight` in src/render/water/spray.rs. Both are the radiance of spray.
layout(push_constant) uniform SprayLight {
    vec4 from_sky;
    vec4 from_key;
} spray;

// These mirror `Puff` in src/render/water/spray.rs.
layout(location = 0) in vec4 centre_radius_m;
layout(location = 1) in vec4 stretch_opacity;
layout(location = 2) in vec4 pattern_thinness_heaped;

// xy runs from -1 to 1 over the puff, and zw is the uv of its pattern.
layout(location = 0) out vec4 in_puff;
// xy is the uv in the picture, and z the height within the puff.
layout(location = 1) out vec3 in_picture;
layout(location = 2) flat out vec4 light_opacity;
// x and y turn a depth into how deep in the puff it lies. z is the thinness, and w the pattern's mip level.
layout(location = 3) flat out vec4 terms;

// A puff shows this much of the gust map to each side of its middle, and the map has that many texels.
const float PATTERN_RADIUS_UV = 0.11;
const float PATTERN_TEXELS = 512.0;

void main() {
    vec3 centre_m = centre_radius_m.xyz;
    float radius_m = centre_radius_m.w;
    float distance_m = length(centre_m);
    vec3 ray = centre_m / distance_m;
    vec3 stretch_m = stretch_opacity.xyz - ray * dot(ray, stretch_opacity.xyz);
    // The puff's axes follow its stretch. A little of the vertical is added, so that they are always defined.
    vec3 across = normalize(cross(ray, stretch_m + vec3(0.0, 0.01, 0.1) * radius_m));
    vec3 along = cross(across, ray);
    vec2 corner = 2.0 * vec2(quad_corner(gl_VertexIndex)) - 1.0;
    vec3 offset_m = across * (corner.x * radius_m) + along * (corner.y * (radius_m + length(stretch_m)));
    gl_Position = frame.to_clip * vec4(centre_m + offset_m, 1.0);
    // Every corner gets the centre's depth, so that the puff is not cut by the near plane.
    float axial_m = (frame.to_clip * vec4(centre_m, 1.0)).w;
    gl_Position = vec4(gl_Position.xy / max(gl_Position.w, 0.3 * axial_m), 0.5, 1.0);

    // The pattern is drawn out less than the puff is.
    vec2 pattern_uv = PATTERN_RADIUS_UV * corner * vec2(1.0, sqrt(1.0 + length(stretch_m) / radius_m));
    in_puff = vec4(corner, pattern_thinness_heaped.xy + pattern_uv);
    in_picture = vec3(0.5 * gl_Position.xy + 0.5, pattern_thinness_heaped.w * offset_m.z / radius_m);
    float texels_per_px = PATTERN_RADIUS_UV * PATTERN_TEXELS * distance_m * frame.pixel_rad / radius_m;
    terms = vec4(frame.near_m / radius_m, axial_m / radius_m, pattern_thinness_heaped.z, round(log2(texels_per_px)));

    vec2 cloud_shadow_uv = frame.to_cloud_shadow.xy + complex_mul(frame.to_cloud_shadow.zw, centre_m.xy);
    float sunlit = sunlit_in_map(cloud_shadow_uv, frame.mean_sunlit);
    // Drops scatter forwards, so spray shines against the light. The lobe is empirical.
    float forward = pow(saturate(dot(ray, frame.to_key)), 6.0);
    vec3 light = spray.from_sky.rgb + spray.from_key.rgb * (sunlit * (1.0 + forward));
    float transmittance = transmittance_to(distance_m, height_of_m(centre_m));
    light_opacity = vec4(min(mix(haze_light(ray), light, transmittance), MAX_LIGHT), stretch_opacity.w);
}
