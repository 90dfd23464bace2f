// Puffs of smoke or spray, and tongues of flame. The numbers that shape them are empirical.
//
// `clear_m` is how far behind the shape the nearest surface lies, and `pixel_m` is a pixel's size at the shape.

// Gives the share of a ball's chord that lies before the surface, so that it meets that surface softly.
float share_before(float clear_m, float half_chord_m) {
    return saturate(0.5 + 0.5 * clear_m / max(half_chord_m, 1e-3));
}

vec4 puff(float clear_m, float pixel_m) {
    const float BILLOW_DEPTH = 2.0;
    const float BILLOW_RELIEF = 3.0;
    // The shaded side of thick smoke still gets this share of the key light, which has been scattered through it.
    const float SCATTERED_SHARE = 0.16;
    float radius_m = position_radius.w;
    float raggedness = key_parameter.a;
    vec4 noise = noise_at(grain.xy + complex_mul(in_shape, grain.zw), length(grain.zw) * pixel_m / radius_m);
    float inside = 1.0 - dot(in_shape, in_shape);
    float lumps = BILLOW_DEPTH * mix(noise.r, noise.a, raggedness);
    float body = saturate(1.35 * inside - 0.35 + lumps) * saturate(4.0 * inside);
    float depth = ambient_opacity.a * body * body * share_before(clear_m, radius_m * sqrt(inside));
    float opacity = 1.0 - exp2(-depth);

    vec2 slope = complex_mul(noise.gb, normalize(grain.zw) * vec2(1.0, -1.0));
    vec3 normal = normalize(vec3(in_shape - BILLOW_RELIEF * (1.0 - raggedness) * slope, sqrt(inside) + 0.2));
    float facing = saturate(0.4 + 0.6 * dot(normal, axis_kind.xyz));
    // Thin smoke is lit right through, and is brightest against the light.
    float against = saturate(-axis_kind.z);
    float thin = 0.5 + 1.2 * against * against * against * against;
    float key_share = mix(thin, mix(SCATTERED_SHARE, 0.9, facing * facing), saturate(0.6 * ambient_opacity.a));
    float sky_share = 0.78 + 0.25 * normal.y + 0.9 * noise.r;
    // The creases between the billows of thick smoke are in shade.
    key_share *= 1.0 + 1.3 * (1.0 - raggedness) * noise.r;
    return vec4(ambient_opacity.rgb * sky_share + key_parameter.rgb * key_share + glow, 1.0) * opacity;
}

vec4 flame(float clear_m, float pixel_m) {
    const vec3 EMBER = vec3(0.55, 0.045, 0.003);
    const vec3 BLAZE = vec3(1.0, 0.27, 0.02);
    const vec3 CORE = vec3(1.5, 0.85, 0.2);
    float radius_m = position_radius.w;
    float heat = key_parameter.a;
    float pixel_uv = grain.z * pixel_m / radius_m;
    // The noise bends the tongue, more towards its tip, and a second noise tears it.
    vec4 coarse = noise_at(grain.xy + in_shape * grain.z * vec2(0.7, 0.6), pixel_uv);
    vec2 bent = in_shape + coarse.gb * vec2(1.1, 0.6) * (1.0 + in_shape.y);
    float fine = noise_at(grain.xy * vec2(1.0, 2.0) + bent * grain.z * vec2(1.5, 0.8), 1.5 * pixel_uv).a;
    bent.x *= 1.35 + 0.6 * bent.y;
    float inside = 1.0 - dot(in_shape, in_shape);
    float body = (1.0 - dot(bent, bent) + 2.2 * fine - 0.6 * (1.0 - heat)) * saturate(3.0 * inside);
    float temperature = body * (0.35 + 0.65 * heat);
    vec3 colour = mix(mix(EMBER, BLAZE, saturate(2.5 * temperature)), CORE, saturate(1.6 * temperature - 0.7));
    float opacity = ambient_opacity.a * smoothstep(0.05, 0.4, body) * share_before(clear_m, 0.5 * radius_m);
    // A flame hides less than it adds.
    return vec4(colour * ambient_opacity.rgb + 0.8 * glow, 0.8) * opacity;
}
