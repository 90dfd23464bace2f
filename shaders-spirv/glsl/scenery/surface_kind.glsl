// The specialisation constants that the scenery's shaders share. src/render/scenery/surfaces.rs sets them.

#ifndef SURFACE_KIND_GLSL
#define SURFACE_KIND_GLSL

// It mirrors `SurfaceKind::number`.
layout(constant_id = 0) const int KIND = 1;
const bool IS_PLAIN = KIND == 0;
const bool IS_CUTOUT = KIND == 2;
const bool IS_PAVING = KIND == 3;
const bool IS_TERRAIN = KIND == 4;
const bool IS_GROUND = IS_PAVING || IS_TERRAIN;
const bool IS_MAPPED = KIND == 5;
// A thinner spar would break up between the samples.
layout(constant_id = 1) const float MIN_SPAR_RADIUS_PX = 0.55;
// For a mapped surface these are its material's features, which material.glsl names.
layout(constant_id = 2) const int FEATURES = 0;
const bool HAS_GROUND_IMAGE = (FEATURES & 1) != 0;
// The ground has a second, finer grain.
const bool HAS_FINE_DETAIL = (FEATURES & 2) != 0;
// It mirrors `SurfaceOutputs`.
layout(constant_id = 3) const int OUTPUTS = 0;
const bool HAS_GBUFFER = (OUTPUTS & 1) != 0;
const bool HAS_EDGE_KEYS = (OUTPUTS & 2) != 0;
const bool IS_BED = (OUTPUTS & 4) != 0;
const bool HAS_MOTION = (OUTPUTS & 8) != 0;
// Whether it lies near enough to the eye for the models' shadows and the surf.
layout(constant_id = 4) const bool IS_CLOSE = true;
layout(constant_id = 5) const bool HAS_FAR_SHADOWS = false;
// Whether paint and glass show the sky's clouds, and not only its colour.
layout(constant_id = 6) const bool MIRRORS_CLOUDS = false;

#endif
