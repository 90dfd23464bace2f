// Lights a surface by the sun or moon and the sky, and sees it through the haze. Include daylight_terms.glsl first.

#include "air/haze.glsl"
#include "clouds/cloud_shadow.glsl"

// What falls on a point, and what lies before it.
struct Daylight {
    // The radiance of a white surface, from the sky and the ground, and from the key light if nothing shades it.
    vec3 ambient;
    vec3 key;
    // The radiance of the ground round it.
    vec3 ground;
    // The sky or the ground that its polish mirrors, and the fraction of that which it reflects.
    vec3 mirrored;
    float reflectance;
    vec3 haze;
    float transmittance;
};

// `sunlit` is the fraction of the key light that the clouds let down to the ground round the surface.
Daylight daylight_at(Surface surface, float height_m, float sunlit) {
    const float GROUND_ALBEDO = 0.12;
    // Snow adds this to the ground's albedo.
    const float SNOW_ALBEDO_GAIN = 0.45;
    // A polished surface reflects the first when it faces the eye, and gains the second at a grazing angle.
    const float FACING_REFLECTANCE = 0.06;
    const float GRAZING_REFLECTANCE = 0.8;
    // What is as smooth as glass has several faces and a coating, which reflect this much more.
    const float GLAZING_REFLECTANCE = 0.16;

    vec4 air = air_at(height_m);
    vec3 key_light = high_key_light * air.g;
    vec3 diffuse_light = high_sky_light * air.b + high_key_light * air.a;

    // A wall sees half the sky and half the ground.
    float sky_fraction = 0.5 + 0.5 * surface.normal.z;
    float upright = 1.0 - surface.normal.z * surface.normal.z;
    vec3 from_ground = (diffuse_light + key_light * (sunlit * max(to_key.z, 0.0)))
        * ((GROUND_ALBEDO + SNOW_ALBEDO_GAIN * snowiness) / PI);
    // The sky is brightest low down and towards the sun. The weights are empirical.
    float low_sky = 0.3 * upright * saturate(0.4 + 0.6 * dot(surface.normal, to_sun));
    vec3 from_sky = diffuse_light / PI + haze_sky * low_sky;

    float facing = -dot(surface.normal, surface.ray);
    float grazing = 1.0 - abs(facing);
    float polish = (1.0 - surface.roughness) * (1.0 - surface.roughness);
    float fresnel = FACING_REFLECTANCE + GLAZING_REFLECTANCE * saturate(4.0 * polish - 2.4)
        + GRAZING_REFLECTANCE * grazing * grazing * grazing * grazing;
    // What is reflected turns from the ground into the haze along an empirical ramp about the horizon.
    float reflected_ray_z = surface.ray.z + 2.0 * facing * surface.normal.z;
    vec3 mirrored_sky = mix(haze_ambient, diffuse_light / PI, saturate(1.6 * reflected_ray_z));

    vec3 steep_haze = surface.ray.z > 0.0 ? frame.haze_above : frame.haze_below;
    HazeLights haze = HazeLights(steep_haze, haze_ambient, haze_sky, haze_key);
    return Daylight(
        mix(from_ground, from_sky, sky_fraction),
        key_light * lambert(surface, to_key),
        from_ground,
        mix(from_ground, mirrored_sky, saturate(0.7 + 3.0 * reflected_ray_z)),
        polish * fresnel,
        haze_light(haze, surface.ray.z, dot(surface.ray, to_sun), dot(surface.ray, to_key)),
        transmittance_to(surface.distance_m, air));
}

vec3 sheen_of(Daylight daylight) {
    return daylight.reflectance * daylight.mirrored;
}

// Dims the light of a surface from which corners and what is overhead hide the fraction `occlusion` of the sky.
Daylight occluded(Daylight daylight, float occlusion) {
    // A corner also gathers dirt, and shadows that are too fine for any map. The weight is empirical.
    const float KEY_DIMMING = 0.55;
    daylight.ambient *= 1.0 - occlusion;
    daylight.reflectance *= 1.0 - occlusion;
    daylight.key *= 1.0 - KEY_DIMMING * occlusion;
    return daylight;
}

// Gives the light that leaves the surface, but for its sheen. `unshaded` is the fraction of the key light on it.
vec3 reflected_daylight(Surface surface, Daylight daylight, float unshaded) {
    return surface.albedo * (daylight.ambient + surface.glow * window_light)
        + (surface.albedo + highlight(surface, to_key)) * daylight.key * unshaded;
}
