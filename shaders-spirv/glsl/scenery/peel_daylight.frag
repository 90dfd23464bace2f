#version 450
// Lights one layer of the translucent surfaces.
#extension GL_GOOGLE_include_directive : require
#include "common/frame.glsl"
#include "air/veil.glsl"
#include "scenery/gbuffer_read.glsl"
#include "scenery/daylight_terms.glsl"
#include "scenery/daylight.glsl"
#include "scenery/scenery_constants.glsl"

layout(set = 1, binding = 3, input_attachment_index = 3) uniform subpassInput gbuffer_opacity_presence_emission;
layout(set = 1, binding = 4) uniform sampler2D shadow_map;
#include "scenery/shadow.glsl"

// It is premultiplied by the opacity, as the albedo is.
layout(location = 0) out vec4 light;

void main() {
    // Presence is how much of the surface is there to reflect the sky: all of a clear pane, but less of an entity that
    // fades.
    vec2 opacity_presence = subpassLoad(gbuffer_opacity_presence_emission).xy;
    float emission = subpassLoad(gbuffer_opacity_presence_emission).z;
    vec3 position_m = read_position_m(frame.near_m);
    Surface surface = decode_surface(position_m, subpassLoad(gbuffer_albedo), subpassLoad(gbuffer_normal_roughness));
    float height_m = height_of_m(position_m);
    float sunlit = sunlit_at(cloud_shadow_point(position_m.xy, height_m), mean_sunlit);
    Daylight daylight = daylight_at(surface, height_m, sunlit);
    float unshaded = sunlit * shadow_visibility(shadow_point(position_m, surface.normal), 1.0);
    vec3 colour = reflected_daylight(surface, daylight, unshaded) + opacity_presence.y * sheen_of(daylight);
    colour = mix(colour, surface.albedo, emission);
    colour = min(mix(daylight.haze * opacity_presence.x, colour, daylight.transmittance), MAX_LIGHT);
    // Clouds and fog banks are already drawn over what lies behind the surface, so fading it out lets them cover it.
    light = vec4(colour, opacity_presence.x) * cloud_and_bank_transmittance(surface.ray, surface.distance_m);
}
