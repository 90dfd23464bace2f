// The specialisation constants that the scenery's shaders share. src/render/scenery/surfaces.rs sets them.

#ifndef SURFACE_KIND_GLSL
#define SURFACE_KIND_GLSL

// It mirrors `SurfaceKind`.
layout(constant_id = 0) const int KIND = 1;
const bool IS_PLAIN = KIND == 0;
const bool IS_CUTOUT = KIND == 2;
const bool IS_PAVING = KIND == 3;
// A thinner spar would break up between the samples.
layout(constant_id = 1) const float MIN_SPAR_RADIUS_PX = 0.55;
// These turn the terrain's uv into metres.
layout(constant_id = 2) const float METRES_PER_U = 1.0;
layout(constant_id = 3) const float METRES_PER_V = 1.0;
// It mirrors `SurfaceOutputs`.
layout(constant_id = 4) const int OUTPUTS = 0;
const bool HAS_GBUFFER = (OUTPUTS & 1) != 0;
const bool HAS_EDGE_KEYS = (OUTPUTS & 2) != 0;
const bool IS_BED = (OUTPUTS & 4) != 0;
const bool HAS_MOTION = (OUTPUTS & 8) != 0;
// 0 is fields, 1 is a user's image of the ground, and 2 and 3 are those with a second, finer grain.
layout(constant_id = 5) const int GROUND = 0;
const bool HAS_GROUND_IMAGE = (GROUND & 1) != 0;
const bool HAS_FINE_DETAIL = (GROUND & 2) != 0;
// Whether it lies near enough to the eye for the models' shadows and the surf.
layout(constant_id = 6) const bool IS_CLOSE = true;

#endif
