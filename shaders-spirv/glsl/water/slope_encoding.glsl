// The eight-bit maps of the sea's slopes hold this where the water is flat.
const float ZERO_SLOPE = 128.0 / BYTE_MAX;
// It turns a texel, less `ZERO_SLOPE`, into a slope. The 0.5 mirrors `SLOPE_RANGE` in src/sea/wave_maps.rs.
const float SLOPE_SCALE = 0.5 * BYTE_MAX / 127.0;
