#version 450
// Shades each pixel of sea once. Waves too small for a pixel become roughness, so nothing sparkles. See docs/sea.md.
//
// A "tilt" is the horizontal part of a normal whose vertical part is 1: the opposite of a slope.
#extension GL_GOOGLE_include_directive : require

layout(constant_id = 0) const int SHADED_CASCADES = 4;
// It mirrors `WaterFeatures` in src/render/water/surface.rs.
layout(constant_id = 1) const int FEATURES = 0;
layout(constant_id = 2) const float FRESNEL_GAMMA = 1.0;
layout(constant_id = 3) const bool HAS_KEY = true;
// A pixel's footprint is this small where the view is steep.
layout(constant_id = 4) const float MIN_FOOTPRINT_PX = 1.0;
const bool HAS_SHIPS = FEATURES >= 1;
const bool HAS_COAST = FEATURES >= 2;
const bool HAS_SHALLOWS = FEATURES >= 3;

#define RECEIVES_TERMS
#include "common/frame.glsl"
#include "air/haze_light.glsl"
#include "clouds/cloud_shadow.glsl"
#include "post/background.glsl"
#include "water/seen_water.glsl"
#include "water/shore.glsl"
#include "water/sky_mirror.glsl"
#include "water/water.glsl"
#include "water/water_terms.glsl"

// These did not fit among the terms. It mirrors `WaterShadeConstants` in src/render/water/uniforms.rs.
layout(push_constant) uniform WaterShadeConstants {
    vec3 to_shelter;
    // The phase of distant breakers at the shore, and its rise from there to the greatest depth.
    float breaker_turns;
    // The radiance of the bed that the optics' tables assume.
    vec3 bed_light;
    float breaker_turns_per_depth;
    vec4 to_surf;
    vec3 surf_circle_m;
} shading;

vec2 picture_uv_of(vec3 position_m) {
    return vec2(dot(to_u, position_m), dot(to_v, position_m)) / dot(to_w, position_m);
}

#include "water/water_bed.glsl"
#include "water/water_specular.glsl"
#include "water/water_waves.glsl"
#include "water/water_foam.glsl"

layout(set = 1, binding = 1, input_attachment_index = 0) uniform subpassInput seen_rest_m;
layout(set = 1, binding = 5) uniform sampler2D sky_mirror;
layout(set = 1, binding = 6) uniform sampler2D wakes;
layout(set = 2, binding = 0) uniform sampler2D reflection;

// Without this, some drivers shade the sky too.
layout(early_fragment_tests) in;
layout(location = 0) out vec4 sea_texel;

// A pixel covers far more sea along the view than across it. The maps are filtered over this fraction of that length.
const float FOOTPRINT_FRACTION = 0.42;
// Foam stands proud of the water, so it is foreshortened less.
const float FOAM_FOOTPRINT_FRACTION = 0.3;
// Only the faces of a gale are large enough in the picture to be filtered for themselves. This is 1 in a strong gale.
const float SQUARENESS_PER_SPINDRIFT = 4.0;
// It keeps the footprint finite at the horizon.
const float MIN_GRAZING_SINE = 0.003;
// At its true brightness the sun's path would be one sheet of white on a display.
const float GLITTER_GAIN = 0.5;
// Under an overcast, foam has the albedo of fresh foam. In the sun that would burn out, so there it has `FOAM_ALBEDO`.
const float FRESH_FOAM_ALBEDO = 0.85;
// Light goes through foam, so a face that leans from the sun or towards it differs by no more than this.
const float MAX_FOAM_SHADING = 0.2;
// It mirrors `OVERCAST_TINT` in src/air/daylight.rs.
const vec3 OVERCAST_TINT = vec3(0.92, 1.015, 1.1);

// Adds the surf, and returns the square root of the depth over `SHELTER_MAX_DEPTH_M`.
float add_surf(inout SeaSample sea, vec2 east_north_m, vec3 shelter, float footprint_m) {
    // Breakers blur into their mean foam as the footprint grows past the start, over this range.
    const float BLUR_RANGE_M = 16.0;
    const float BLUR_START_M = 4.8;
    const float MEAN_BREAKER_FOAM = 0.25;
    // The gust map shifts the breakers' phase, so that their lines are not parallel.
    const float TURNS_PER_GUST = 2.5;
    // A breaker's foam builds up in a twelfth of its period.
    const float FRONT_SHARPNESS = 12.0;
    // This much of it is left where the foam noise is 0.
    const float SOLID_BREAKER_FOAM = 0.3;
    // Foam is thick on the roller, and soon opens into lace behind it.
    const float OLD_FOAM = 0.72;
    const float ROLLER_FOAM = 0.55;
    const float FACE_SMOOTHING = 25.0;
    const float MAX_SMOOTHING = 0.6;

    vec4 surf = textureLod(surf_map, surf_uv(shading.to_surf, east_north_m), 0.0);
    float in_surf = surf_weight(shading.surf_circle_m, east_north_m);
    float blur = saturate(footprint_m / BLUR_RANGE_M - BLUR_START_M / BLUR_RANGE_M);
    // Beyond the solver's rim, lines of breakers follow the depth.
    float turns = shading.breaker_turns + shading.breaker_turns_per_depth * shelter.g + TURNS_PER_GUST * sea.gust;
    float freshness = 1.0 - fract(turns);
    float breaker = freshness * freshness * saturate(FRONT_SHARPNESS - FRONT_SHARPNESS * freshness)
        * (SOLID_BREAKER_FOAM + sea.foam_noise);
    float distant_foam = shelter.b * mix(breaker, MEAN_BREAKER_FOAM, blur);
    sea.foam += mix(distant_foam, surf.b * (OLD_FOAM + ROLLER_FOAM * surf.b * surf.b * surf.b), in_surf);
    vec2 slope = complex_mul(to_east_north, surf.xy - ZERO_SLOPE) * (SLOPE_SCALE * in_surf * (1.0 - blur));
    // Foam damps the ripples, and a breaker's face is stretched smooth.
    float smoothed = min(surf.b * in_surf + FACE_SMOOTHING * dot(slope, slope), MAX_SMOOTHING);
    sea.slope += slope - smoothed * (sea.slope - sea.face_slope);
    sea.face_slope += slope;
    return mix(shelter.g, surf_sqrt_depth(surf), in_surf);
}

void main() {
    vec2 rest_m = subpassLoad(seen_rest_m).xy;

    float inverse_ray_length = inversesqrt(dot(view_ray, view_ray));
    vec3 ray = view_ray * inverse_ray_length;
    vec2 east_north_m = complex_mul(to_east_north, rest_m);
    vec2 earth_tilt = east_north_m * earth_curvature_per_m;
    vec3 still_m = vec3(east_north_m, -eye_height_m - 0.5 * dot(east_north_m, earth_tilt));
    float distance_m = length(still_m);
    float grazing_sine = abs(dot(ray.xy, earth_tilt) + ray.z);

    float footprint_m = distance_m * pixel_rad
        * max(MIN_FOOTPRINT_PX, FOOTPRINT_FRACTION / (grazing_sine + MIN_GRAZING_SINE));
    float log2_footprint_m = approx_log2(footprint_m);
    vec3 shelter = HAS_COAST ? shelter_at(shading.to_shelter, rest_m) : vec3(1.0, 1.0, 0.0);
    vec2 per_slope = complex_mul(vec2(1.0, -1.0) * to_east_north, ray.xy)
        * (spindrift() * SQUARENESS_PER_SPINDRIFT / (grazing_sine + MIN_GRAZING_SINE));
    SeaSample sea = sample_sea(rest_m, log2_footprint_m, shelter.r, per_slope);
    float sqrt_depth = HAS_SHALLOWS ? add_surf(sea, east_north_m, shelter, footprint_m) : 1.0;
    // Wakes and reflections are drawn for still water, and looked up where this water would then be.
    vec2 still_uv = picture_uv_of(still_m);
    if (HAS_SHIPS) {
        ivec2 size = textureSize(wakes, 0);
        vec3 wake = texelFetch(wakes, clamp(ivec2(still_uv * vec2(size)), ivec2(0), size - 1), 0).rgb;
        vec2 foam_rise = seen_foam_rise(rest_m);
        vec2 slope = (wake.xy - ZERO_SLOPE) * SLOPE_SCALE + foam_rise.y * ray.xy;
        sea.slope += slope;
        sea.face_slope += slope;
        sea.foam = max(sea.foam + wake.b, foam_rise.x);
    }
    vec2 tilt = earth_tilt - sea.slope;
    vec3 normal = vec3(tilt, 1.0) * inversesqrt(1.0 + dot(tilt, tilt));

    float cosine = -dot(ray, normal);
    float facing = max(cosine, 0.0);
    float seen_cosine = seen_cosine_of(facing, sea.variance);
    vec3 reflected_ray = ray + 2.0 * cosine * normal;
    reflected_ray.z += 2.0 * (seen_cosine - cosine);
    vec3 reflected = textureLod(sky_mirror, sky_mirror_uv(reflected_ray), 0.0).rgb;
    reflected *= reflected * mirror_range();
    float sky_fraction = 1.0;
    if (HAS_SHIPS) {
        // Ripples move the image mostly up and down, and by no more than it is high. The gains are empirical.
        vec2 shift_rad = vec2(
            0.5 * grazing_sine * (tilt.x * ray.y - tilt.y * ray.x),
            -dot(tilt, ray.xy) * min(6.0 * grazing_sine, 0.7));
        vec4 image = textureLod(reflection, still_uv + shift_rad * vec2(u_per_rad(), v_per_rad()), 0.0);
        sky_fraction = 1.0 - image.a;
        reflected = reflected * sky_fraction + image.rgb;
    }

    HazeLights haze_lights = HazeLights(haze_below(), haze_ambient(), haze_sky(), haze_key());
    vec3 haze = haze_light(haze_lights, ray.z, view_ray_sunward * inverse_ray_length, dot(ray, to_key));
    float transmittance = exp2(-distance_m * (sea_halvings_per_km() / KILOMETRE_M));
    vec3 upwelling = HAS_SHALLOWS ? shallow_upwelling(still_m, ray, tilt, sqrt_depth) : deep_light();
    // A face that leans towards the sun lets more light in, and one that leans towards the eye lets more out.
    const float MIN_UPWELLING_GAIN = 0.4;
    float sunward = dot(tilt, to_key.xy);
    upwelling *= max(1.0 + 2.0 * sqrt_depth * (sunward - dot(tilt, ray.xy)), MIN_UPWELLING_GAIN);
    // Light from behind a crest comes through it, and bubbles under foam send light back up. The weights are empirical.
    float backlit = 0.6 + 0.5 * dot(ray.xy, to_key.xy);
    float through_crest = 0.9 * backlit * backlit * max(sea.compression, 0.0) * saturate(5.0 * facing);
    float from_bubbles = 0.22 * saturate(2.0 * sea.foam);
    upwelling += crest_light() * (through_crest + from_bubbles);

    vec2 cloud_shadow_uv = to_cloud_shadow.xy + complex_mul(to_cloud_shadow.zw, east_north_m);
    float sunlit = HAS_KEY ? sunlit_in_map(cloud_shadow_uv, mean_sunlit()) : 0.0;
    float daylight = mix(shaded_light(), sunlit_light(), sunlit);
    float reflectance = FRESNEL_GAMMA != 1.0 ? pow(fresnel(seen_cosine), FRESNEL_GAMMA) : fresnel(seen_cosine);
    vec3 colour = mix(upwelling * daylight, reflected, reflectance);
    if (HAS_KEY) {
        colour += key_light()
            * (GLITTER_GAIN * sunlit * sunlit * sky_fraction * glitter(ray, tilt, sea.variance, seen_cosine));
    }

    if (sea.foam > MIN_FOAM) {
        float face_sine = max(grazing_sine + dot(sea.face_slope, ray.xy), 0.7 * grazing_sine) + MIN_GRAZING_SINE;
        float face_footprint_px = max(MIN_FOOTPRINT_PX, FOAM_FOOTPRINT_FRACTION / face_sine);
        Foam foam = foam_at(sea, rest_m, distance_m * pixel_rad * face_footprint_px);
        float direct_fraction = sunlit * (1.0 - shaded_light() / sunlit_light());
        vec3 foam_albedo = mix(FRESH_FOAM_ALBEDO * OVERCAST_TINT, vec3(FOAM_ALBEDO), direct_fraction);
        float lit = foam.relief + clamp(sunward, -MAX_FOAM_SHADING, MAX_FOAM_SHADING);
        colour = mix(colour, white_light() * foam_albedo * (daylight * lit), foam.coverage);
    }
    colour = max(min(mix(haze, colour, transmittance), MAX_LIGHT) * mat3(to_red(), to_green(), to_blue()), 0.0);

    float below_horizon_px = (horizon_sine - ray.z) / pixel_rad;
    float coverage = distance_m < 0.5 * KILOMETRE_M * horizon_km() ? 1.0 : saturate(below_horizon_px + 0.5);
    sea_texel = encode_background(colour, rod_limit(), gl_FragCoord.xy) * coverage;
}
