#version 450
// Places one shape of an effect, lights it, and works out the haze before it. See docs/effects.md.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "air/haze.glsl"
#include "air/veil.glsl"
#include "clouds/cloud_shadow.glsl"
#define PASSED out
#include "effects/shape.glsl"

// These mirror `Shape` in src/render/effects/shapes.rs.
layout(location = 0) in vec4 own_position_radius;
layout(location = 1) in vec4 own_axis_kind;
layout(location = 2) in vec4 albedo_opacity;
layout(location = 3) in vec4 glow_parameter;
layout(location = 4) in vec4 own_grain;

// A smaller shape would flicker as it crossed the pixels, so it is drawn this large, and fainter.
const float MIN_PUFF_RADIUS_PX = 1.5;
const float MIN_STRAND_RADIUS_PX = 0.6;
// It mirrors `FLAME_ASPECT` in src/render/effects/flames.rs.
const float FLAME_ASPECT = 1.7;
// A puff fades as the eye comes within this many radii of its middle.
const float NEAR_FADE_RADII = 1.5;

// Gives the level direction across a ray. It depends on the eye's place alone, so that adjoining screens agree.
vec3 across_ray(vec3 ray) {
    return normalize(vec3(ray.y, -ray.x + 1e-6, 0.0));
}

void light_shape(vec3 position_m, vec3 ray, float distance_m) {
    float height_m = height_of_m(position_m);
    vec4 air = air_at(height_m);
    float transmittance = transmittance_to(distance_m, air);
    float sunlit = sunlit_at(cloud_shadow_point(position_m.xy, height_m), frame.mean_sunlit);
    vec3 seen_albedo = albedo_opacity.rgb * (transmittance / PI);
    ambient_opacity.rgb = seen_albedo * (frame.high_sky_light * air.b + frame.high_key_light * air.a);
    key_parameter.rgb = seen_albedo * frame.high_key_light * (air.g * sunlit);
    ambient_opacity.rgb += glow_parameter.rgb * transmittance;
    glow = haze_light(ray) * (1.0 - transmittance);
    ambient_opacity.a *= cloud_and_bank_transmittance(ray, distance_m);
}

void place_billboard(vec2 corner, vec3 ray, float distance_m, bool is_flame) {
    float radius_m = own_position_radius.w;
    float drawn_radius_m = max(radius_m, MIN_PUFF_RADIUS_PX * frame.pixel_rad * distance_m);
    vec3 across = across_ray(ray);
    vec3 up = cross(across, ray);
    // A flame stands upright, so it is seen shorter from above.
    float aspect = is_flame ? mix(1.0, FLAME_ASPECT, up.z) : 1.0;
    in_shape = 2.0 * corner - 1.0;
    view_ray = own_position_radius.xyz + (across * in_shape.x + up * (in_shape.y * aspect)) * drawn_radius_m;
    axis_kind.xyz = frame.to_key * mat3(across, up, -ray);
    ambient_opacity.a *= radius_m / drawn_radius_m * smoothstep(0.3, NEAR_FADE_RADII, distance_m / radius_m);
    // The grain is turned by this complex factor.
    grain.zw = vec2(cos(own_grain.z), sin(own_grain.z)) * own_grain.w;
    position_radius.w = drawn_radius_m;
    gl_Position = frame.to_clip * vec4(view_ray, 1.0);
}

void place_strand(vec2 corner) {
    vec3 start_m = own_position_radius.xyz;
    vec3 chord_m = own_axis_kind.xyz - start_m;
    vec3 end_m = start_m + corner.y * chord_m;
    // The strand bends evenly, so the tangent at its far end mirrors that at its start.
    vec3 tangent = corner.y > 0.0 ? -reflect(own_grain.xyz, normalize(chord_m)) : own_grain.xyz;
    vec3 ray = normalize(end_m);
    vec3 across = normalize(cross(ray, tangent) + 1e-7);
    float pixel_m = frame.pixel_rad * length(end_m);
    float radius_m = own_position_radius.w;
    float offset_m = (2.0 * corner.x - 1.0) * (max(radius_m, MIN_STRAND_RADIUS_PX * pixel_m) + 0.5 * pixel_m);
    in_shape = vec2(offset_m / radius_m, own_grain.w + corner.y * length(chord_m));
    view_ray = end_m + across * offset_m;
    axis_kind.xyz = frame.to_key * mat3(across, tangent, cross(across, tangent));
    grain.xy = vec2(across.z, cross(across, tangent).z);
    gl_Position = frame.to_clip * vec4(view_ray, 1.0);
}

void main() {
    int kind = int(own_axis_kind.w);
    vec2 corner = vec2(quad_corner(gl_VertexIndex));
    float distance_m = max(length(own_position_radius.xyz), 1e-3);
    vec3 ray = own_position_radius.xyz / distance_m;
    position_radius = own_position_radius;
    axis_kind = own_axis_kind;
    ambient_opacity = albedo_opacity;
    key_parameter = vec4(0.0, 0.0, 0.0, glow_parameter.w);
    glow = glow_parameter.rgb;
    grain = own_grain;
    view = vec4(1.0 / frame.size, frame.near_m, frame.pixel_rad);
    if (kind != GLOW) light_shape(own_position_radius.xyz, ray, distance_m);

    if (kind == PUFF || kind == FLAME) {
        place_billboard(corner, ray, distance_m, kind == FLAME);
    } else if (kind == STRAND) {
        place_strand(corner);
    } else {
        if (kind == WASH) key_parameter.rgb *= max(frame.to_key.z, 0.0);
        if (kind == GLOW) key_parameter.r = bank_transmittance(ray, distance_m);
        vec2 uv = mix(own_grain.xy, own_grain.zw, corner) / frame.size;
        in_shape = vec2(0.0);
        view_ray = view_ray_at(uv);
        gl_Position = vec4(2.0 * uv - 1.0, 0.5, 1.0);
    }
}
