// Where the sea puts a vertex. Include frame.glsl, shore.glsl and water.glsl before this.

layout(set = 1, binding = 2) uniform sampler2DArray displacement_maps;
// r is the surf's height in metres, and g the fraction of the open sea's waves that it replaces.
layout(set = 1, binding = 8) uniform sampler2D surf_heights;

// It leaves out the waves that cells of `cell_m` cannot hold.
// `SeaSurface::displacement_m` in src/sea/sea_surface.rs mirrors it.
vec3 displacement_m(vec2 offset_m, float cell_m, int train_count, bool is_near_coast) {
    // A train fades out as its wavelength falls from this many cells to half as many.
    const float FULL_TRAIN_CELLS = 6.0;
    // The surf fades out as the cells grow from 4 to 12 m.
    const float MAX_SURF_CELL_M = 12.0;
    const float SURF_FADE_M = 8.0;

    float mip = log2(cell_m) - 0.5;
    vec3 wave_m =
        textureLod(displacement_maps, vec3(tile_uv(0, offset_m), 0.0), mip + water.cascade_mip_offsets[0]).xyz
        + textureLod(displacement_maps, vec3(tile_uv(1, offset_m), 1.0), mip + water.cascade_mip_offsets[1]).xyz;
    for (int train = 0; train < train_count; train++) {
        float turns = fract(train_turns(train, offset_m));
        float lead = water.train_leads[train / LEADS_PER_VECTOR][train % LEADS_PER_VECTOR];
        float resolved = saturate(2.0 - FULL_TRAIN_CELLS * cell_m * length(water.trains[train].xy));
        // The crest moves forward by the lead, and the trough stays.
        float lag = lead * (0.5 + 0.5 * cos(2.0 * PI * (turns - lead)));
        wave_m.z += resolved * water.trains[train].w * cos(2.0 * PI * (turns - lag));
    }
    if (is_near_coast) {
        vec2 east_north_m = complex_mul(water.to_east_north, offset_m);
        vec2 surf = textureLod(surf_heights, surf_uv(frame.to_surf, east_north_m), 0.0).rg
            * surf_weight(frame.surf_circle_m.xyz, east_north_m);
        wave_m *= shelter_at(water.to_shelter, offset_m).r * (1.0 - surf.g);
        wave_m.z += surf.r * saturate(MAX_SURF_CELL_M / SURF_FADE_M - cell_m / SURF_FADE_M);
    }
    return wave_m;
}

// Lays moved water on the curve of the Earth, and gives its clip position.
vec4 project_water(vec2 offset_m, vec3 wave_m, bool is_mask) {
    vec2 east_north_m = complex_mul(water.to_east_north, offset_m + wave_m.xy);
    float distance_sq = dot(east_north_m, east_north_m);
    float radius_m = frame.earth_radius_m;
    float drop_m = distance_sq / (radius_m + sqrt(radius_m * radius_m - distance_sq));
    vec3 position_m = vec3(east_north_m, wave_m.z - drop_m - frame.eye_height_m);
    if (is_mask) {
        // Against the sky, the mask must stay inside the sea that is shaded, or the sky would show between the two.
        float distance_m = sqrt(distance_sq);
        float pixel_m = frame.pixel_rad * distance_m;
        position_m.z -= clamp(position_m.z - frame.horizon_sine * distance_m + 0.5 * pixel_m, 0.0, pixel_m);
    }
    return frame.to_clip * vec4(position_m, 1.0);
}
