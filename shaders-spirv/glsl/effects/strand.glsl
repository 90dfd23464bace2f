// A length of rope, shaded as a cylinder with the lay of its strands.

vec4 strand(float clear_m, float pixel_m) {
    // One strand follows another after this many radii.
    const float LAY_RADII = 2.4;
    const float GROOVE_SHADE = 0.55;
    // A line that is thinner than a pixel keeps this power of its true coverage, as the eye still makes it out.
    const float COVERAGE_EXPONENT = 0.7;
    float radius_m = position_radius.w;
    float pixel_radii = pixel_m / radius_m;
    float drawn_radii = max(1.0, 0.6 * pixel_radii);
    float coverage = saturate((drawn_radii - abs(in_shape.x)) / pixel_radii + 0.5);
    coverage *= pow(drawn_radii, -COVERAGE_EXPONENT) * share_before(clear_m + radius_m, radius_m + pixel_m);

    float resolved = saturate(1.5 - pixel_radii);
    float across = clamp(in_shape.x, -1.0, 1.0) * resolved;
    vec2 normal = vec2(across, sqrt(1.0 - across * across));
    float groove = 2.0 * fract((in_shape.y / radius_m + 1.5 * across) / LAY_RADII) - 1.0;
    float shade = 1.0 - GROOVE_SHADE * mix(1.0 / 3.0, groove * groove, resolved);
    float key_share = mix(0.35 + 0.35 * axis_kind.z, max(dot(normal, axis_kind.xz), 0.0), resolved);
    float sky_share = 0.6 + 0.4 * dot(normal, grain.xy);
    vec3 colour = (ambient_opacity.rgb * sky_share + key_parameter.rgb * key_share) * shade + glow;
    return vec4(colour, 1.0) * (coverage * ambient_opacity.a);
}
