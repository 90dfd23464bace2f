// The outputs of a vertex shader whose point sprites spot.glsl draws.

// The centre in the target's pixels, then 1 over the radius squared, of the whole spot and of its core.
layout(location = 0) flat out vec4 spot;
// The colour at the centre.
layout(location = 1) flat out vec3 peak;

// This is the narrowest spot whose sum over the pixels does not change as it moves.
const float MIN_SPRITE_RADIUS_PX = 1.75;
// With large points, Vulkan promises a size of just under 64 pixels.
const float MAX_SPRITE_RADIUS_PX = 31.0;
