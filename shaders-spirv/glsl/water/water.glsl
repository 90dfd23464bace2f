// What the sea's surface knows of the frame. It mirrors `WaterUniforms` in src/render/water/uniforms.rs.
//
// Offsets on the sea are in the wave plane (src/sea/wave_plane.rs), from the point below the eye. A phase is in turns.

#include "water/slope_encoding.glsl"

const int CASCADES = 4;
const int GUST_TILE = CASCADES;
const int MAX_TRAINS = 8;
// An array of floats would be padded to a vec4 each, so the trains' leads are packed.
const int LEADS_PER_VECTOR = 4;

layout(set = 1, binding = 0) uniform WaterUniforms {
    // For each repeating map, xy is the eye's uv in it and zw is the complex factor from metres to uv.
    vec4 tiles[CASCADES + 1];
    // It is log2 of each cascade's texels per metre.
    vec4 cascade_mip_offsets;
    // The slope variance that a pixel hides, as a line in log2 of its footprint: gradient, offset, minimum, maximum.
    vec4 hidden_variance;
    // The hosts' wave trains. xy: turns per metre. z: the phase below the eye. w: the amplitude in metres.
    vec4 trains[MAX_TRAINS];
    // How far each train's crests are pushed forward, in turns.
    vec4 train_leads[MAX_TRAINS / LEADS_PER_VECTOR];
    // The complex factor from the wave plane's axes to east and north.
    vec2 to_east_north;
    // The offset of the point that the grid is laid out from.
    vec2 anchor_m;
    // The radiance that comes up out of deep water.
    vec3 deep_light;
    // How much old foam lies about in a gale.
    float spindrift;
    // The radiance of a horizontal white surface.
    vec3 white_light;
    // This is the light in a cloud's shadow, and `sunlit_light` that in the sun, each over `white_light`.
    float shaded_light;
    // The radiance of a crest against the light.
    vec3 crest_light;
    float sunlit_light;
    // xy: the eye's uv in the shelter map. z: that map's uv per metre, or 0 without one.
    vec3 to_shelter;
    // Crests break where the alpha of the gust map is above this.
    float whitecap_threshold;
} water;

layout(set = 1, binding = 7) uniform sampler2D shelter_map;

vec2 tile_uv(int tile, vec2 offset_m) {
    return water.tiles[tile].xy + complex_mul(water.tiles[tile].zw, offset_m);
}

// r is the fraction of the open sea's waves that gets here, g the square root of the depth over `SHELTER_MAX_DEPTH_M`,
// and b how hard the waves break.
vec3 shelter_at(vec3 to_shelter, vec2 offset_m) {
    return textureLod(shelter_map, to_shelter.xy + to_shelter.z * offset_m, 0.0).rgb;
}

float train_turns(int train, vec2 offset_m) {
    return dot(water.trains[train].xy, offset_m) + water.trains[train].z;
}
