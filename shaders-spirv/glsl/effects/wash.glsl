// The water under a rotor: a calm eye, a dark ring of ripples, and streaks of foam that run outwards. It is empirical.

vec4 wash(vec3 ray, float surface_m) {
    // It mirrors `WASH_RADII` in src/render/effects/wash.rs.
    const float WASH_RADII = 5.0;
    // Ruffled water shows less of the sky and more of its own colour, which is this share of the foam's.
    const vec3 RUFFLED_TINT = vec3(0.025, 0.05, 0.07);
    vec2 outwards = (ray * surface_m - position_radius.xyz).xy / position_radius.w;
    float radii = length(outwards);
    if (radii > WASH_RADII) return vec4(0.0);

    float turns = atan(outwards.y, outwards.x) / (2.0 * PI);
    float pixel_radii = view.w * surface_m * inversesqrt(abs(ray.z) + 1e-3) / position_radius.w;
    // The phase runs from 0 to 1, so each noise is moved by a whole number of tiles in that time.
    float phase = axis_kind.x;
    vec4 gusts = noise_at(vec2(2.0 * turns, 0.07 * radii - phase), 0.15 * pixel_radii);
    vec4 streaks = noise_at(vec2(7.0 * turns, 0.16 * radii - 2.0 * phase), 0.5 * pixel_radii);
    vec4 ripples = noise_at(vec2(5.0 * turns, 0.9 * radii - 5.0 * phase), 0.9 * pixel_radii);
    vec4 flecks = noise_at(vec2(23.0 * turns, 0.8 * radii - 7.0 * phase), 1.5 * pixel_radii);
    float ragged_radii = radii * (1.0 + 0.7 * gusts.a);
    float strength = ambient_opacity.a * saturate(WASH_RADII - radii);
    float ruffled = smoothstep(0.3, 1.1, ragged_radii) * (1.0 - smoothstep(2.2, 4.6, ragged_radii));
    float ring = smoothstep(0.7, 1.5, ragged_radii) * (1.0 - smoothstep(1.6, 3.6, ragged_radii));
    float foam = ring * strength * saturate(0.2 * ring - 0.08 + 1.0 * streaks.a - 0.5 * ripples.r + 0.9 * flecks.a);
    float shade = ruffled * strength * saturate(0.62 + 2.6 * ripples.b + 0.8 * gusts.r);
    vec3 white = ambient_opacity.rgb + key_parameter.rgb;
    vec4 water = vec4(white * RUFFLED_TINT + glow, 1.0) * shade;
    return mix(water, vec4(white + glow, 1.0), foam);
}
