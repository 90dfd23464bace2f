// Lights a surface by the sun or moon and the sky, and sees it through the haze.

#include "clouds/cloud_shadow.glsl"

// 0 is no key light, 1 is one without shadows, and 2 is one with them.
layout(constant_id = 0) const int KEY_MODE = 0;
const bool HAS_KEY = KEY_MODE >= 1;
const bool HAS_SHADOWS = KEY_MODE >= 2;

layout(set = 1, binding = 3) uniform sampler2D shadow_map;

// It mirrors `ShadowView` in src/render/scenery/shadow.rs.
layout(push_constant) uniform ShadowView {
    mat4 to_map;
    float texel_m;
} shadow;

const float GROUND_ALBEDO = 0.12;
// Snow adds this to the ground's albedo.
const float SNOW_ALBEDO_GAIN = 0.45;
const float WINDOW_CD_M2 = 3.6;

// Gives the fraction of the key light that the models let past.
float shadow_visibility(Surface surface) {
    // These keep a surface from shadowing itself.
    const float NORMAL_OFFSET_TEXELS = 1.7;
    const float DEPTH_BIAS = 1e-4;
    // Shadows fade out over the last sixth of the way to the map's edge.
    const float EDGE_FADE_RATE = 6.0;

    vec3 offset_m = surface.normal * (NORMAL_OFFSET_TEXELS * shadow.texel_m);
    vec3 in_map = (shadow.to_map * vec4(surface.position_m + offset_m, 1.0)).xyz;
    vec2 size = vec2(textureSize(shadow_map, 0));
    vec2 texel = (0.5 * in_map.xy + 0.5) * size - 0.5;
    // Depth cannot be filtered on every target, so four comparisons are blended here.
    vec4 occluded = step(in_map.z + DEPTH_BIAS, textureGather(shadow_map, (floor(texel) + 1.0) / size));
    vec2 weights = fract(texel);
    vec2 rows = mix(occluded.wx, occluded.zy, weights.x);
    float from_centre = max(max(abs(in_map.x), abs(in_map.y)), abs(2.0 * in_map.z - 1.0));
    return 1.0 - mix(rows.x, rows.y, weights.y) * saturate(EDGE_FADE_RATE - EDGE_FADE_RATE * from_centre);
}

// The result is premultiplied by `opacity`, as the albedo is. `presence` is how much of the surface is there to reflect
// the sky: all of a clear pane, but less of an entity that fades.
vec4 shade_daylight(Surface surface, float opacity, float presence) {
    // A polished surface reflects the first when it faces the eye, and gains the second at a grazing angle.
    const float FACING_REFLECTANCE = 0.06;
    const float GRAZING_REFLECTANCE = 0.8;

    float height_m = height_of_m(surface.position_m);
    vec4 air = air_at(height_m);
    vec3 key_light = frame.high_key_light * air.g;
    vec3 diffuse_light = frame.high_sky_light * air.b + frame.high_key_light * air.a;
    float sunlit = HAS_KEY ? sunlit_at(cloud_shadow_point(surface.position_m.xy, height_m), frame.mean_sunlit) : 0.0;
    vec3 colour = vec3(0.0);
    if (HAS_KEY) {
        colour = key_light * reflected(surface, frame.to_key)
            * (sunlit * (HAS_SHADOWS ? shadow_visibility(surface) : 1.0));
    }

    // A wall sees half the sky and half the ground.
    float sky_fraction = 0.5 + 0.5 * surface.normal.z;
    float upright = 1.0 - surface.normal.z * surface.normal.z;
    vec3 from_ground = (diffuse_light + key_light * (sunlit * max(frame.to_key.z, 0.0)))
        * ((GROUND_ALBEDO + SNOW_ALBEDO_GAIN * frame.snowiness) / PI);
    // The sky is brightest low down and towards the sun. The weights are empirical.
    float low_sky = 0.3 * upright * saturate(0.4 + 0.6 * dot(surface.normal, frame.to_sun));
    vec3 from_sky = diffuse_light / PI + frame.haze_sky * low_sky;
    vec3 ambient = mix(from_ground, from_sky, sky_fraction);
    colour += surface.albedo * (ambient + surface.glow * WINDOW_CD_M2 * frame.lamp_exposure);

    float facing = -dot(surface.normal, surface.ray);
    float grazing = 1.0 - abs(facing);
    float polish = (1.0 - surface.roughness) * (1.0 - surface.roughness);
    float fresnel = FACING_REFLECTANCE + GRAZING_REFLECTANCE * grazing * grazing * grazing * grazing;
    float reflectance = presence * polish * fresnel;
    // What is reflected turns from the ground into the haze along an empirical ramp about the horizon.
    float reflected_ray_z = surface.ray.z + 2.0 * facing * surface.normal.z;
    colour += reflectance * mix(from_ground, frame.haze_ambient, saturate(0.7 + 3.0 * reflected_ray_z));

    float transmittance = transmittance_to(surface.distance_m, air);
    return vec4(min(mix(haze_light(surface.ray) * opacity, colour, transmittance), MAX_LIGHT), opacity);
}
