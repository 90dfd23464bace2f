// What effect.vert hands to effect.frag. Define PASSED as `out` or `in` before including this.

// These mirror `ShapeKind` in src/render/effects/shapes.rs, which says what each kind makes of the members.
const int PUFF = 0;
const int FLAME = 1;
const int STRAND = 2;
const int GLOW = 3;
const int WASH = 4;

// It leads from the eye through the pixel, to the shape itself if that is a puff, a flame or a strand.
layout(location = 0) PASSED vec3 view_ray;
// From -1 to 1 across a puff or a flame. Across a strand it is in radii, and along it in metres.
layout(location = 1) PASSED vec2 in_shape;
layout(location = 2) flat PASSED vec4 position_radius;
// For a puff or a strand, the axis is the key light's direction: across the shape, along it, and towards the eye.
layout(location = 3) flat PASSED vec4 axis_kind;
// These three are the shape's light as it reaches the eye: from the sky, lamps and itself, from the key light, and from
// the haze.
layout(location = 4) flat PASSED vec4 ambient_opacity;
layout(location = 5) flat PASSED vec4 key_parameter;
layout(location = 6) flat PASSED vec3 glow;
layout(location = 7) flat PASSED vec4 grain;
// The size of a pixel in uv, the near plane's distance, and a pixel's angle.
layout(location = 8) flat PASSED vec4 view;
