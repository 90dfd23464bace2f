// What water does to the ground.

// Wet ground loses these fractions of its albedo and its roughness. A film of water takes as much roughness again.
const float WET_GROUND_DARKENING = 0.24;
const float WET_GROUND_SMOOTHING = 0.4;
// Rain wets the ground by this fraction of what the sea does.
const float RAIN_WETNESS = 0.6;

float rained_on_roughness(float rain_wetness) {
    return 1.0 - WET_GROUND_SMOOTHING * RAIN_WETNESS * rain_wetness;
}
