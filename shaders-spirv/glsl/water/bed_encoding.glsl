// The picture of the sea's bed holds its light without haze. Alpha is its distance, scaled to fit a half float.
const float BED_ALPHA_PER_M = 0.01;
