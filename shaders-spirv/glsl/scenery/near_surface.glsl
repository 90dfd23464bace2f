// Lights an opaque surface pixel by pixel. Its fragment shader ends in `write_surface` or `write_lit`.

#define RECEIVES_TERMS
#include "common/frame.glsl"
#include "scenery/near_varyings.glsl"
#include "scenery/surface.glsl"
#include "scenery/daylight.glsl"
#include "scenery/opaque_outputs.glsl"
#include "water/bed_encoding.glsl"

layout(set = 2, binding = 1) uniform sampler2D shadow_map;
#include "scenery/shadow.glsl"

// Gives the fraction of the key light that passes both the clouds and the models.
float unshaded_fraction(float sunlit) {
    return IS_CLOSE ? sunlit * shadow_visibility(in_shadow_map) : sunlit;
}

// `reflected` is the light that leaves the surface, but for its sheen. `albedo` is sRGB, and is for the lamps.
void write_lit(Surface surface, Daylight daylight, vec3 reflected, vec3 sheen, vec3 albedo) {
    if (IS_BED) {
        light = vec4(min(reflected, MAX_LIGHT), surface.distance_m * BED_ALPHA_PER_M);
        return;
    }
    vec3 seen = min(mix(daylight.haze, reflected + sheen, daylight.transmittance), MAX_LIGHT);
    write_outputs(seen, albedo, surface.normal, surface.roughness, over_trough_m, last_px);
}

// `albedo` is sRGB.
void write_surface(vec3 albedo, float glow, float roughness) {
    Surface surface = surface_at(position_m, albedo, glow, normal, roughness);
    float sunlit = sunlit_at(in_cloud_shadows, mean_sunlit);
    Daylight daylight = daylight_at(surface, height_m, sunlit);
    vec3 reflected = reflected_daylight(surface, daylight, unshaded_fraction(sunlit));
    write_lit(surface, daylight, reflected, daylight.sheen, albedo);
}
