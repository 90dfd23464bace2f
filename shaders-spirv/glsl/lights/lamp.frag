#version 450
// Adds one lamp's light. It is exactly zero beyond the lamp's reach and outside its cone. See docs/shading.md.
#extension GL_GOOGLE_include_directive : require
#include "common/math.glsl"
#include "scenery/gbuffer_read.glsl"

// The opaque scenery's albedo has an alpha of 0 where the sea has rubbed it out.
layout(constant_id = 0) const bool IS_OPAQUE = true;

layout(location = 1) flat in vec4 lamp[3];
layout(location = 4) flat in vec2 near_sea_m;
layout(location = 0) out vec4 light;

// Nothing further under the sea is lit. src/render/scenery/lamps.rs mirrors it.
const float MAX_LIT_DEPTH_M = 2.0;
// A lamp is no point, so nothing beside it burns out.
const float LAMP_SIZE_M = 0.5;
// The eye adapts to a pool of light, too, and still tells paint from asphalt in it.
const float LOCAL_ADAPTATION = 0.11;
// The lit ground throws this fraction of a lamp's light on to whatever stands in its pool, on all sides.
const float BOUNCED_FRACTION = 0.16;
// Within this fraction of its reach, the lamp is far brighter than that ground.
const float BOUNCE_ONSET = 0.14;

void main() {
    vec3 lamp_position_m = lamp[0].xyz;
    float reach_m = lamp[0].w;
    vec3 axis = lamp[1].xyz;
    float cone_cosine = lamp[1].w;
    vec3 exposed_intensity = lamp[2].rgb;
    float halvings_per_m = lamp[2].w;

    vec3 position_m = read_position_m(near_sea_m.x);
    vec3 to_lamp = lamp_position_m - position_m;
    float distance_sq = dot(to_lamp, to_lamp) + LAMP_SIZE_M * LAMP_SIZE_M;
    // Most of a rectangle shows things that are far nearer than the lamp, and these need no more of the G-buffer.
    if (distance_sq > reach_m * reach_m) discard;

    vec4 albedo = subpassLoad(gbuffer_albedo);
    float coverage = IS_OPAQUE ? albedo.a : 1.0;
    Surface surface = decode_surface(position_m, albedo, subpassLoad(gbuffer_normal_roughness));
    float inverse_distance = inversesqrt(distance_sq);
    to_lamp *= inverse_distance;
    float reach_fraction_sq = distance_sq / (reach_m * reach_m);
    float fade = max(1.0 - reach_fraction_sq * reach_fraction_sq, 0.0);
    float cone = cone_cosine <= -1.0 ? 1.0 : saturate(2.0 * (-dot(to_lamp, axis) - cone_cosine) / (1.0 - cone_cosine));
    float transmittance = exp2(-halvings_per_m * (surface.distance_m + distance_sq * inverse_distance));
    float sqrt_attenuation =
        fade * cone * inverse_distance * saturate(1.0 + (position_m.z - near_sea_m.y) / MAX_LIT_DEPTH_M);
    vec3 illuminance = exposed_intensity * (sqrt_attenuation * sqrt_attenuation * transmittance);
    float beyond_lamp = reach_fraction_sq / (reach_fraction_sq + BOUNCE_ONSET * BOUNCE_ONSET);
    vec3 bounced = surface.albedo * (beyond_lamp * BOUNCED_FRACTION / PI * (1.0 - max(surface.normal.z, 0.0)));
    vec3 radiance =
        illuminance * ((surface.albedo + highlight(surface, to_lamp)) * lambert(surface, to_lamp) + bounced);
    // A deep red has so little luminance that it would burn out to white.
    float adapting = max(luminance(illuminance), 0.55 * illuminance.r);
    float adaptation = 1.0 + LOCAL_ADAPTATION * adapting * max(dot(surface.normal, to_lamp), 0.0);
    light = vec4(radiance * (coverage / adaptation), 0.0);
}
