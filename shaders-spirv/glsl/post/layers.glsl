// A view's layers, from back to front. `Layers::bindings` in src/render/layers.rs makes the set.

#include "post/background.glsl"

layout(set = 1, binding = 0) uniform mediump sampler2D sky_layer;
layout(set = 1, binding = 1) uniform mediump sampler2D sea_layer;
// It holds premultiplied light: the scenery, and all that is laid over the scenery and the sea.
layout(set = 1, binding = 2) uniform sampler2D foreground_layer;
// It holds white-balanced light, which is added to the rest. It has the display's pixels at any render scale.
layout(set = 1, binding = 3) uniform sampler2D lights_layer;
