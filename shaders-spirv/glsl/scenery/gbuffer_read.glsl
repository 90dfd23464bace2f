// The G-buffer, from which a surface is rebuilt. See docs/shading.md.

#include "scenery/surface.glsl"

// Its alpha is a translucent layer's glow, or the opaque scenery's coverage.
layout(set = 1, binding = 0, input_attachment_index = 0) uniform subpassInput gbuffer_albedo;
layout(set = 1, binding = 1, input_attachment_index = 1) uniform subpassInput gbuffer_normal_roughness;
layout(set = 1, binding = 2, input_attachment_index = 2) uniform subpassInput gbuffer_depth;

// Without this, some drivers shade the sky too.
layout(early_fragment_tests) in;
layout(location = 0) in vec3 view_ray;

vec3 read_position_m(float near_m) {
    return view_ray * (near_m / subpassLoad(gbuffer_depth).r);
}

Surface decode_surface(vec3 position_m, vec4 albedo_glow, vec4 normal_roughness) {
    // It keeps a normal of zero length from giving NaN.
    const float NORMAL_EPSILON = 1e-6;
    vec3 normal = normal_roughness.xyz - (0.5 - NORMAL_EPSILON);
    return surface_at(position_m, albedo_glow.rgb, albedo_glow.a, normal, normal_roughness.a);
}
