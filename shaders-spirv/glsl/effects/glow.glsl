// The light that a lamp puts on the haze and on the sea, neither of which the pass of lamps lights.

const int GLOW_STEPS = 6;
// A lamp is no point, so its beam has a width from the start.
const float LENS_RADIUS_M = 0.3;

// It mirrors `Lamp::gain` in src/scenery/lights/mod.rs.
float cone_gain(float axis_cosine, float cone_cosine) {
    float inside = cone_cosine <= -1.0 ? 1.0 : saturate(2.0 * (axis_cosine - cone_cosine) / (1.0 - cone_cosine));
    return inside * inside;
}

// In the haze a beam is drawn with a brighter core and a softer edge than it has on a wall.
float beam_gain(float axis_cosine, float cone_cosine) {
    float inside = cone_cosine <= -1.0 ? 1.0 : saturate((axis_cosine - cone_cosine) / (1.0 - cone_cosine));
    return inside * inside * inside;
}

float reach_fade(float distance_m) {
    float fade = saturate(1.0 - distance_m / position_radius.w);
    return fade * (2.0 - fade) * fade * (2.0 - fade);
}

// Haze scatters mostly forwards. This is Henyey and Greenstein's function, with an even part for what goes back.
float haze_phase(float cosine) {
    const float ASYMMETRY = 0.68;
    const float EVEN_SHARE = 0.4;
    float lobe = inversesqrt(1.0 + ASYMMETRY * ASYMMETRY - 2.0 * ASYMMETRY * cosine);
    return mix((1.0 - ASYMMETRY * ASYMMETRY) * lobe * lobe * lobe, 1.0, EVEN_SHARE) / (4.0 * PI);
}

// Gives the luminance that one candela scatters to the eye. The steps are equal angles as the lamp sees them, which
// takes the inverse square out of the sum (Kulla and Fajardo's equiangular sampling).
float scattered(vec3 ray, float surface_m) {
    const float LN_2 = 0.693147;
    float cone_cosine = key_parameter.a;
    float halvings_per_m = ambient_opacity.a;
    float nearest_m = dot(position_radius.xyz, ray);
    vec3 to_nearest_m = nearest_m * ray - position_radius.xyz;
    float miss_m = max(length(to_nearest_m), 1e-4);
    vec2 axis = vec2(dot(axis_kind.xyz, to_nearest_m) / miss_m, dot(axis_kind.xyz, ray));
    if (length(axis) < cone_cosine || miss_m > position_radius.w) return 0.0;

    float half_chord_m = sqrt(position_radius.w * position_radius.w - miss_m * miss_m);
    vec2 angles = atan(clamp(vec2(0.0, surface_m) - nearest_m, -half_chord_m, half_chord_m) / miss_m);
    if (cone_cosine > 0.0) {
        float middle = atan(axis.y, axis.x);
        float half_width = acos(min(cone_cosine / length(axis), 1.0));
        angles = clamp(angles, middle - half_width, middle + half_width);
    }
    if (angles.y <= angles.x) return 0.0;
    float step_angle = (angles.y - angles.x) / float(GLOW_STEPS);
    float sum = 0.0;
    for (int step = 0; step < GLOW_STEPS; step++) {
        float angle = angles.x + (float(step) + 0.5) * step_angle;
        vec2 outwards = vec2(cos(angle), sin(angle));
        float from_lamp_m = miss_m / max(outwards.x, 1e-7);
        float path_m = from_lamp_m + max(nearest_m + from_lamp_m * outwards.y, 0.0);
        sum += beam_gain(dot(outwards, axis), cone_cosine) * reach_fade(from_lamp_m) * haze_phase(-outwards.y)
            * exp2(-halvings_per_m * path_m);
    }
    return LN_2 * halvings_per_m * sum * step_angle / max(miss_m, LENS_RADIUS_M);
}

// Gives the luminance that one candela puts on the sea, and the factor by which the ripples there vary it.
vec2 on_water(vec3 ray, float surface_m) {
    const float REFLECTANCE = 0.12;
    // Waves catch this much of a light that only grazes the sea.
    const float GRAZING_SHARE = 0.12;
    const float RIPPLE_TILE_M = 13.0;
    vec3 from_lamp_m = ray * surface_m - position_radius.xyz;
    float distance_m = length(from_lamp_m) + LENS_RADIUS_M;
    vec3 outwards = from_lamp_m / distance_m;
    // The wave's own height shifts the ripples, so that they move with it.
    vec2 uv = (from_lamp_m.xy + 2.0 * from_lamp_m.z) / RIPPLE_TILE_M;
    vec4 ripples = noise_at(uv, view.w * surface_m * inversesqrt(abs(ray.z) + 1e-3) / RIPPLE_TILE_M);
    float facing = max(-outwards.z, 0.0) + GRAZING_SHARE;
    float glitter = exp2(6.0 * dot(ripples.gb, outwards.xy) + 2.0 * ripples.a);
    float arriving = cone_gain(dot(outwards, axis_kind.xyz), key_parameter.a) * reach_fade(distance_m)
        * exp2(-ambient_opacity.a * (distance_m + surface_m)) / (distance_m * distance_m);
    return vec2(REFLECTANCE / PI * facing * arriving, glitter);
}

vec3 lamp_glow(vec3 ray, float surface_m, bool is_water) {
    // The eye adapts to a beam and to a pool of light, so they are shown no brighter than these.
    const float MAX_GLOW = 0.6;
    const float MAX_POOL = 0.06;
    // Above this a beam's light is shown by its square root, so that a faint one is seen and a near one does not blind.
    const float BEAM_KNEE = 0.008;
    vec3 radiance = glow * scattered(ray, surface_m);
    radiance *= inversesqrt(1.0 + max_component(radiance) / BEAM_KNEE);
    radiance /= 1.0 + max_component(radiance) / MAX_GLOW;
    if (is_water) {
        vec2 pool = on_water(ray, surface_m);
        vec3 mean = ambient_opacity.rgb * pool.x;
        radiance += mean * (pool.y / (1.0 + max_component(mean) / MAX_POOL));
    }
    return radiance * key_parameter.r;
}
